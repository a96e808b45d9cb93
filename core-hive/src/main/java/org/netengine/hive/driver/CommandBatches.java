package org.netengine.hive.driver;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.hive.insight.TrafficMeter;
import org.netengine.hive.messaging.Envelope;
import org.netengine.hive.messaging.EventShare;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveIncidents;
import org.netengine.hive.messaging.HiveMessage;
import org.netengine.hive.model.OutgoingMessage;
import org.netengine.netip.DatapathId;

/**
 * Carries out the batches for this engine's switches. The core holds a migration for the answer to
 * an event, but would lose any other command that crosses it. So the receipt for those waits for a
 * barrier, and if the switch leaves first, their sender takes them to its next engine.
 */
final class CommandBatches {
  /** The first byte of the XIDs of those barriers. */
  private static final int OWN_XID = 0xBE;

  private static final long MEMORY_MILLIS = Duration.ofMinutes(10).toMillis();

  /** How far one sender's commands for one switch have got. */
  private static final class Mark {
    long sent;
    long confirmed;
    long usedAt;
  }

  private record Unconfirmed(EngineId from, DatapathId datapath, HiveMessage.Batch batch) {}

  private final HiveContext site;
  private final TrafficMeter meter;
  private final Driver.Wire wire;
  private final OpenEvents events;
  private final Map<String, Mark> marks = new HashMap<>();
  private final Map<Integer, Unconfirmed> unconfirmed = new LinkedHashMap<>();

  CommandBatches(HiveContext site, TrafficMeter meter, Driver.Wire wire, OpenEvents events) {
    this.site = site;
    this.meter = meter;
    this.wire = wire;
    this.events = events;
  }

  /** Takes a batch for a switch that is here. */
  void carryOut(EngineId from, DatapathId datapath, HiveMessage.Batch batch) {
    boolean needsBarrier = false;
    for (Envelope letter : batch.letters()) {
      Mark mark = markOf(letter);
      if (letter.number() > mark.sent) {
        mark.sent = letter.number();
        meter.received(from, letter);
        needsBarrier |= !carryOut(datapath, letter);
      } else {
        needsBarrier |= letter.number() > mark.confirmed;
      }
    }
    Unconfirmed waiting = new Unconfirmed(from, datapath, batch);
    if (needsBarrier) {
      int xid = OWN_XID << 24 | (int) batch.id() >>> 8;
      unconfirmed.put(xid, waiting);
      wire.send(0, datapath, Header.message(Transaction.OPENFLOW, Kind.BARRIER_REQUEST, xid));
    } else {
      confirm(waiting);
    }
  }

  /** Returns whether they were part of an open event's answer. */
  private boolean carryOut(DatapathId datapath, Envelope letter) {
    EventShare cause = letter.cause();
    int nxid = cause == null ? 0 : events.nxidOf(cause);
    for (byte[] command : letter.draft().commands()) {
      if (cause != null && nxid == 0 && Kind.of(command) == Kind.PACKET_OUT) {
        // Outside its event it would count as the module's own packet, and pass other modules'
        // drops.
        site.report(
            HiveIncidents.COMMAND_DROPPED,
            () ->
                "a PACKET_OUT for "
                    + OutgoingMessage.nameOf(datapath)
                    + " comes after its event has ended");
      } else {
        wire.send(nxid, datapath, command);
      }
    }
    if (cause != null) {
      events.pay(cause);
    }
    return nxid != 0;
  }

  /** Answers a batch for a switch that is not here, but may have been. */
  void turnAway(EngineId from, HiveMessage.Batch batch) {
    boolean done =
        batch.letters().stream().allMatch(letter -> letter.number() <= markOf(letter).confirmed);
    site.peers().send(from, new HiveMessage.Receipt(batch.id(), done));
  }

  private Mark markOf(Envelope letter) {
    Mark mark = marks.computeIfAbsent(letter.channel(), unused -> new Mark());
    mark.usedAt = site.scheduler().now();
    return mark;
  }

  /** Takes a message from a switch, if it answers one of the barriers. */
  boolean takes(byte[] openFlow) {
    boolean own = Kind.of(openFlow) == Kind.BARRIER_REPLY && Header.xid(openFlow) >>> 24 == OWN_XID;
    if (own) {
      Optional.ofNullable(unconfirmed.remove(Header.xid(openFlow))).ifPresent(this::confirm);
    }
    return own;
  }

  private void confirm(Unconfirmed done) {
    for (Envelope letter : done.batch().letters()) {
      Mark mark = markOf(letter);
      mark.confirmed = Math.max(mark.confirmed, letter.number());
    }
    site.peers().send(done.from(), new HiveMessage.Receipt(done.batch().id(), true));
  }

  /** The switch's connection has ended, so what it has not confirmed must be sent again. */
  void giveBack(DatapathId datapath) {
    List<Unconfirmed> lost =
        unconfirmed.values().stream().filter(it -> it.datapath().equals(datapath)).toList();
    unconfirmed.values().removeIf(it -> it.datapath().equals(datapath));
    for (Unconfirmed each : lost) {
      each.batch().letters().stream().map(this::markOf).forEach(mark -> mark.sent = mark.confirmed);
      turnAway(each.from(), each.batch());
    }
  }

  void sweep() {
    marks.values().removeIf(mark -> site.scheduler().now() - mark.usedAt > MEMORY_MILLIS);
  }
}
