package org.netengine.cluster.switches;

import java.util.Optional;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;

/**
 * Who owns a switch. It is stored as a format u8 (1), the epoch u64, the owner's name and term u64,
 * and the listening port. A text is its length u32 and UTF-8, and empty if there is none.
 *
 * @param owner it counts only while that engine is in the cluster
 * @param epoch grows with each owner, and is the generation id of its role at the switch
 * @param listeningPort where the switch takes connections from controllers
 * @param version of its entry in the ledger
 */
public record Deed(
    Optional<EngineId> owner, long epoch, Optional<String> listeningPort, int version) {
  static final Deed NONE = new Deed(Optional.empty(), 0, Optional.empty(), Ledger.ABSENT);

  private static final int FORMAT = 1;

  static Deed of(Optional<Ledger.Entry> entry) {
    if (entry.isEmpty()) {
      return NONE;
    }
    Reader in = Reader.of(entry.get().value()).skip(1);
    long epoch = in.u64();
    return new Deed(
        Optional.of(new EngineId(in.text(), in.u64())).filter(it -> !it.name().isEmpty()),
        epoch,
        Optional.of(in.text()).filter(it -> !it.isEmpty()),
        entry.get().version());
  }

  byte[] encode() {
    EngineId engine = owner.orElse(new EngineId("", 0));
    return new Writer()
        .u8(FORMAT)
        .u64(epoch)
        .text(engine.name())
        .u64(engine.term())
        .text(listeningPort.orElse(""))
        .toBytes();
  }

  boolean isOf(EngineId engine) {
    return owner.filter(engine::equals).isPresent();
  }

  Deed passedTo(EngineId heir, long newEpoch, Optional<String> port) {
    return new Deed(Optional.of(heir), newEpoch, port.or(() -> listeningPort), version + 1);
  }

  Deed givenUp() {
    return new Deed(Optional.empty(), epoch, listeningPort, version + 1);
  }
}
