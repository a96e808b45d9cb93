package org.netengine.hive.driver;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Transaction;
import org.netengine.api.topology.Topology;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.hive.bee.CellDirectory;
import org.netengine.hive.insight.TrafficMeter;
import org.netengine.hive.messaging.BatchSender;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveIncidents;
import org.netengine.hive.messaging.HiveMessage;
import org.netengine.hive.messaging.HivePeers;
import org.netengine.hive.messaging.Outbox;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.hive.model.OutgoingMessage;
import org.netengine.netip.DatapathId;

/**
 * This engine's switches. It posts their events, takes the commands for them, and fences an event
 * once every handler that it set off has run, on whichever engine.
 */
public final class Driver {
  private static final int MAX_LETTERS = 16_384;
  private static final long MAX_LETTER_BYTES = 8L * HandlerRegistry.MAX_BYTES;

  /** How long a switch that has left may take to appear on another engine. */
  private static final long DOWN_MILLIS = 2000;

  /** The way to the core. */
  public interface Wire {
    void send(int nxid, DatapathId datapath, byte[] openFlow);

    /** Does nothing for an {@code nxid} of 0. */
    void fence(int nxid);
  }

  private final HiveContext site;
  private final CellDirectory directory;
  private final BatchSender batchSender;
  private final Wire wire;
  private final Map<DatapathId, EventTranslator> switches = new LinkedHashMap<>();
  private final OpenEvents open;
  private final CommandBatches commands;
  private Outbox outbox;
  private Topology topology = Topology.EMPTY;

  public Driver(
      HiveContext site,
      CellDirectory directory,
      BatchSender batchSender,
      TrafficMeter meter,
      Wire wire) {
    this.site = site;
    this.directory = directory;
    this.batchSender = batchSender;
    this.wire = wire;
    open = new OpenEvents(site, wire);
    commands = new CommandBatches(site, meter, wire, open);
    outbox = new Outbox(batchSender, letter -> {});
  }

  /** One OpenFlow message from the core. */
  public void received(int nxid, DatapathId datapath, byte[] openFlow) {
    Kind kind = Kind.of(openFlow);
    EventTranslator events = switches.get(datapath);
    if (kind == Kind.ECHO_REQUEST) {
      wire.send(
          nxid,
          datapath,
          Header.message(
              Transaction.OPENFLOW, Kind.ECHO_REPLY, Header.xid(openFlow), Header.body(openFlow)));
      wire.fence(nxid);
    } else if (kind == Kind.FEATURES_REPLY) {
      introduce(nxid, datapath);
    } else if (events == null || commands.takes(openFlow)) {
      wire.fence(nxid);
    } else if (outbox.size() >= MAX_LETTERS || outbox.bytes() >= MAX_LETTER_BYTES) {
      shed(datapath, "too many wait for their bees");
    } else {
      post(nxid, datapath, () -> events.of(openFlow, site.scheduler().now()));
    }
  }

  /** It gets no fence, which would be an abstention. The core drops its packet. */
  private void shed(DatapathId datapath, String cause) {
    site.report(
        HiveIncidents.OVERLOAD,
        () -> "an event of " + OutgoingMessage.nameOf(datapath) + " is dropped: " + cause);
  }

  private void introduce(int nxid, DatapathId datapath) {
    forget(datapath);
    EventTranslator events = new EventTranslator(datapath);
    switches.put(datapath, events);
    post(nxid, datapath, () -> Optional.of(new Event.SwitchUp(datapath)));
    tellNeighbours(datapath, events);
  }

  private void forget(DatapathId datapath) {
    open.abandon(datapath);
    commands.giveBack(datapath);
  }

  public void topologyChanged(Topology current) {
    topology = current;
    switches.forEach(this::tellNeighbours);
  }

  private void tellNeighbours(DatapathId datapath, EventTranslator events) {
    if (site.program().takes(Event.Neighbours.class)) {
      post(0, datapath, () -> events.changeIn(topology));
    }
  }

  /** The switch has left this engine. */
  public void switchDown(DatapathId datapath) {
    if (switches.remove(datapath) == null) {
      return;
    }
    forget(datapath);
    HivePeers peers = site.peers();
    EngineId self = peers.self();
    site.scheduler()
        .after(
            DOWN_MILLIS,
            () -> {
              if (peers.isSelf(self)
                  && !switches.containsKey(datapath)
                  && peers.ownerOf(datapath).orElse(self).equals(self)) {
                post(0, datapath, () -> Optional.of(new Event.SwitchDown(datapath)));
              }
            });
  }

  public void allSwitchesDown() {
    List.copyOf(switches.keySet()).forEach(this::switchDown);
  }

  /** The engine has joined again. What it had to say before is out of date. */
  public void startAfresh() {
    outbox.close();
    outbox = new Outbox(batchSender, letter -> {});
    List.copyOf(switches.keySet()).forEach(datapath -> introduce(0, datapath));
  }

  private void post(int nxid, DatapathId datapath, Supplier<Optional<? extends Record>> event) {
    List<OutgoingMessage> drafts = List.of();
    try {
      Optional<? extends Record> message =
          event.get().filter(it -> site.program().takes(it.getClass()));
      if (message.isPresent()) {
        drafts = site.program().address(message.get(), directory.outlook(outbox));
      }
    } catch (RuntimeException e) {
      site.report(
          HiveIncidents.HANDLER_FAILED,
          () -> "an event of " + OutgoingMessage.nameOf(datapath) + " reaches no handler: " + e);
    }
    if (drafts.isEmpty()) {
      wire.fence(nxid);
    } else if (!directory.hasRoomFor(drafts)) {
      shed(datapath, "it needs a new cell, and " + CellDirectory.MAX_CELLS + " are in use");
    } else {
      outbox.write(
          OutgoingMessage.nameOf(datapath), drafts, nxid == 0 ? null : open.add(nxid, datapath));
      outbox.release(outbox.added());
    }
  }

  /** Takes a batch of commands. */
  public void take(EngineId from, DatapathId datapath, HiveMessage.Batch batch) {
    if (switches.containsKey(datapath)) {
      commands.carryOut(from, datapath, batch);
    } else {
      commands.turnAway(from, batch);
    }
  }

  public void sweep() {
    open.sweep();
    commands.sweep();
  }
}
