package org.netengine.hive.examples;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * A learning switch with one cell for each switch, so that each switch's bee can live beside it.
 */
public final class LearningSwitch implements HiveApplication {
  /** A cell is read whole for each packet. */
  static final int MAX_HOSTS = 4096;

  private static final long REFRESH_MILLIS = Duration.ofSeconds(30).toMillis();
  private static final long FORGET_MILLIS = Duration.ofMinutes(5).toMillis();
  private static final int IDLE_SECONDS = 60;

  /** Makes even a busy host show itself before it would be forgotten. */
  private static final int HARD_SECONDS = 240;

  record Seen(int port, long millis) {}

  record Hosts(Map<Long, Seen> byAddress) {}

  private static final Dictionary<DatapathId, Hosts> HOSTS =
      new Dictionary<>("hosts", DatapathId.class, Hosts.class);

  @Override
  public String name() {
    return "learning-switch";
  }

  @Override
  public void define(Handlers handlers) {
    handlers
        .on("Connect", Event.SwitchUp.class)
        .with(HOSTS, Event::datapath)
        .run(LearningSwitch::connect);
    handlers
        .on("Forward", Event.PacketArrived.class)
        .with(HOSTS, Event::datapath)
        .run(LearningSwitch::forward);
    handlers
        .on("Unplug", Event.PortDown.class)
        .with(HOSTS, Event::datapath)
        .run(LearningSwitch::unplug);
    handlers
        .on("Disconnect", Event.SwitchDown.class)
        .with(HOSTS, Event::datapath)
        .run((event, transaction) -> transaction.remove(HOSTS, event.datapath()));
  }

  private static void connect(Event.SwitchUp event, Transaction transaction) {
    DatapathId datapath = event.datapath();
    // A switch that has only changed engines still has its cell, and rules that agree with it.
    if (transaction.get(HOSTS, datapath).isEmpty()) {
      transaction.put(HOSTS, datapath, new Hosts(Map.of()));
      transaction.send(datapath, FlowMod.delete(Match.ALL));
    }
    transaction.send(datapath, FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))));
  }

  private static void forward(Event.PacketArrived event, Transaction transaction) {
    PacketIn packetIn = event.packetIn();
    Packet packet = packetIn.packet();
    long destination = packet.get(Field.ETH_DST);
    Seen known = learn(event, packet, transaction).get(destination);
    if (isLinkLocal(destination)) {
      return;
    }
    List<Action> actions = List.of(Action.output(Port.FLOOD));
    if (known != null && event.millis() - known.millis() < FORGET_MILLIS) {
      actions = known.port() == packet.inPort() ? List.of() : List.of(Action.output(known.port()));
      Match.Builder pair = Match.builder();
      Stream.of(Field.IN_PORT, Field.ETH_SRC, Field.ETH_DST)
          .forEach(field -> pair.copy(field, packet));
      transaction.send(
          event.datapath(),
          FlowMod.add(pair.build(), 1, actions).withTimeouts(IDLE_SECONDS, HARD_SECONDS));
    }
    transaction.send(event.datapath(), PacketOut.of(packetIn, actions));
  }

  private static Map<Long, Seen> learn(
      Event.PacketArrived event, Packet packet, Transaction transaction) {
    Map<Long, Seen> hosts = hostsOf(event, transaction);
    long source = packet.get(Field.ETH_SRC);
    Seen before = hosts.get(source);
    boolean moved = before != null && before.port() != packet.inPort();
    if (isGroup(source)
        || (before != null && !moved && event.millis() - before.millis() < REFRESH_MILLIS)) {
      return hosts;
    }
    hosts.remove(source);
    hosts.put(source, new Seen(packet.inPort(), event.millis()));
    if (hosts.size() > MAX_HOSTS) {
      hosts.remove(hosts.keySet().iterator().next());
    }
    transaction.put(HOSTS, event.datapath(), new Hosts(hosts));
    if (moved) {
      transaction.send(event.datapath(), deletion(Field.ETH_DST, source));
      transaction.send(event.datapath(), deletion(Field.ETH_SRC, source));
    }
    return hosts;
  }

  private static void unplug(Event.PortDown event, Transaction transaction) {
    Map<Long, Seen> hosts = hostsOf(event, transaction);
    hosts.values().removeIf(seen -> seen.port() == event.port());
    transaction.put(HOSTS, event.datapath(), new Hosts(hosts));
    transaction.send(event.datapath(), FlowMod.delete(Match.ALL).withOutPort(event.port()));
    transaction.send(event.datapath(), deletion(Field.IN_PORT, event.port()));
  }

  /** The host that has been silent longest comes first. */
  private static Map<Long, Seen> hostsOf(Event event, Transaction transaction) {
    return new LinkedHashMap<>(
        transaction.get(HOSTS, event.datapath()).map(Hosts::byAddress).orElse(Map.of()));
  }

  private static FlowMod deletion(Field field, long value) {
    return FlowMod.delete(Match.builder().exact(field, value).build());
  }

  private static boolean isGroup(long address) {
    return (address >>> 40 & 1) == 1;
  }

  /** LLDP, LACP and spanning tree use 01:80:c2:00:00:0x, which no bridge forwards. */
  private static boolean isLinkLocal(long address) {
    return address >>> 4 == 0x0180C200000L;
  }
}
