package org.netengine.cluster.membership;

import java.util.Optional;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;

/**
 * Who owns a switch. It is stored as a format u8 (1), the epoch u64, the last owner's name and term
 * u64, which is -1 once it has given the switch up, and the listening port. A text is its length
 * u32 and UTF-8, and empty if there is none.
 *
 * @param owner it counts only while that engine is in the cluster
 * @param lastOwner the name of the owner, or of the engine that has given the switch up
 * @param epoch grows with each owner, and is the generation id of its role at the switch
 * @param listeningPort where the switch takes connections from controllers
 * @param version of its entry in the ledger
 */
public record MastershipRecord(
    Optional<EngineId> owner,
    String lastOwner,
    long epoch,
    Optional<String> listeningPort,
    int version) {
  public static final MastershipRecord NONE =
      new MastershipRecord(Optional.empty(), "", 0, Optional.empty(), Ledger.ABSENT);

  private static final int FORMAT = 1;
  private static final long GIVEN_UP = -1;

  public static MastershipRecord of(Optional<Ledger.Entry> entry) {
    if (entry.isEmpty()) {
      return NONE;
    }
    Reader in = Reader.of(entry.get().value()).skip(1);
    long epoch = in.u64();
    EngineId last = new EngineId(in.text(), in.u64());
    return new MastershipRecord(
        Optional.of(last).filter(it -> it.term() != GIVEN_UP),
        last.name(),
        epoch,
        Optional.of(in.text()).filter(it -> !it.isEmpty()),
        entry.get().version());
  }

  public byte[] encode() {
    EngineId engine = owner.orElse(new EngineId(lastOwner, GIVEN_UP));
    return new Writer()
        .u8(FORMAT)
        .u64(epoch)
        .text(engine.name())
        .u64(engine.term())
        .text(listeningPort.orElse(""))
        .toBytes();
  }

  /**
   * What to store for a switch that was claimed anew after ZooKeeper had lost its mastership
   * record. Backends and copies of tables ignore an epoch that is not later than those they know.
   * The owner stays, as it may be commanding, and claims the switch again when it sees the later
   * epoch.
   */
  public static byte[] merge(byte[] remembered, byte[] present) {
    MastershipRecord before = of(Optional.of(new Ledger.Entry(remembered, 0)));
    MastershipRecord now = of(Optional.of(new Ledger.Entry(present, 0)));
    boolean reused =
        now.epoch == before.epoch && now.owner.isPresent() && !now.owner.equals(before.owner);
    if (now.epoch - before.epoch >= 0 && !reused) {
      return present;
    }
    Optional<String> port = now.listeningPort.or(before::listeningPort);
    return new MastershipRecord(now.owner, now.lastOwner, before.epoch + 1, port, 0).encode();
  }

  public boolean isOf(EngineId engine) {
    return owner.filter(engine::equals).isPresent();
  }

  public MastershipRecord passedTo(EngineId heir, long newEpoch, Optional<String> port) {
    return new MastershipRecord(
        Optional.of(heir), heir.name(), newEpoch, port.or(() -> listeningPort), version + 1);
  }

  public MastershipRecord givenUp() {
    return new MastershipRecord(Optional.empty(), lastOwner, epoch, listeningPort, version + 1);
  }
}
