package org.netengine.cluster.switches;

import java.util.concurrent.ThreadLocalRandom;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;

/**
 * A message between engines about one attempt at a migration.
 *
 * @param body what the step says is in it
 */
record MigrationMessage(Step step, DatapathId datapath, int ticket, byte[] body) {
  static final String TOPIC = "migration";

  enum Step {
    /** To the owner, for an operator: the target's name and the listening port. */
    REQUEST,
    /** From the owner: the two names, the epoch and the pause. */
    MOVED,
    /** From the owner: why not. */
    STAYED,
    /** To the target: the epoch, the listening port and the keys of the backends. */
    PREPARE,
    /** From the target, which hears the switch and has asked the backends for copies. */
    READY,
    /** From the target: why it cannot take the switch. */
    REFUSED,
    /**
     * From the target: which backend it lacks. That stops no switch whose mastership record may
     * have changed.
     */
    LACKING,
    /**
     * To the target: the mastership record's version, the counts of commands, the boundary and the
     * state.
     */
    HANDOVER,
    /** From the target, which has caught up. */
    DONE,
    /**
     * To the target. If the mastership record is its own by now, it meets the switch as after a
     * failure.
     */
    ABORT
  }

  Reader reader() {
    return Reader.of(body);
  }

  void send(Cluster cluster, EngineId engine) {
    cluster.send(
        engine,
        TOPIC,
        new Writer().u8(step.ordinal()).u64(datapath.value()).u32(ticket).bytes(body).toBytes());
  }

  static MigrationMessage decode(byte[] message) {
    Reader in = Reader.of(message);
    return new MigrationMessage(
        Step.values()[in.u8()], new DatapathId(in.u64()), in.u32(), in.rest());
  }

  MigrationMessage answer(Step next, Writer content) {
    return new MigrationMessage(next, datapath, ticket, content.toBytes());
  }

  /** Never 0, and with room to count on from it in the nine digits of a notice. */
  static int newTicket() {
    return ThreadLocalRandom.current().nextInt(1, 100_000_000);
  }
}
