package org.netengine.globalfib.lab;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimListener;

/** Emulated switches with cables between them, attached to a core as one shim. */
public final class Fabric implements AutoCloseable {
  private static final int MAX_HOPS = 1000;

  /** A frame that has left an edge port, after passing these switches. */
  public record Delivery(SwitchPort port, Packet packet, List<Long> switches) {}

  /** A FLOW_MOD that a switch has taken. */
  public record Command(long datapath, FlowMod flowMod) {}

  private record Transit(SwitchPort to, byte[] frame, List<Long> switches) {}

  private final Map<Long, EmulatedSwitch> switches = new TreeMap<>();
  private final Map<SwitchPort, SwitchPort> cables = new HashMap<>();
  private final Map<Long, Integer> capacities = new HashMap<>();
  private final Deque<Transit> transits = new ArrayDeque<>();
  private final List<Delivery> deliveries = new ArrayList<>();
  private final List<Command> commands = new ArrayList<>();
  private final ShimClient shim;
  private List<Long> passed = List.of();
  private int probesSeen;
  private Runnable afterEachCommand = () -> {};

  /** Switches 1 to {@code count}, not yet connected. */
  public Fabric(CoreAddress core, Version version, int count, int ports) {
    shim = new ShimClient(core, "lab", List.of(Protocol.openFlow(version.wire())), new Uplink());
    for (long id = 1; id <= count; id++) {
      switches.put(id, new EmulatedSwitch(id, version, ports, new Wiring(id), System::nanoTime));
    }
  }

  /** Reads {@code 3/1}. */
  public static SwitchPort port(String text) {
    return Topology.EMPTY.port(text);
  }

  /** Lays cables, written as in {@code 1/2-2/1 2/2-3/1}. */
  public synchronized Fabric cable(String text) {
    for (String cable : text.split(" ", -1)) {
      String[] ends = cable.split("-", 2);
      cables.put(port(ends[0]), port(ends[1]));
      cables.put(port(ends[1]), port(ends[0]));
    }
    return this;
  }

  /** Puts a box on a port that sends back whatever it gets, but for LLDP. */
  public synchronized void reflect(String port) {
    cables.put(port(port), port(port));
  }

  /** Makes a cable lose everything, with its ports still up. */
  public synchronized void cut(String end) {
    cables.remove(cables.remove(port(end)));
  }

  public Fabric connect() {
    shim.start();
    return this;
  }

  public void disconnect(long datapath) {
    shim.switchDown(new DatapathId(datapath));
  }

  /** Takes a port, and the one that it is cabled to, up or down. */
  public synchronized void setLink(String end, boolean up) {
    Stream.of(port(end), cables.getOrDefault(port(end), port(end)))
        .forEach(port -> switches.get(port.datapath().value()).setLink(port.port(), up));
  }

  /** A switch refuses rules past its capacity. */
  public synchronized void setCapacity(long datapath, int rules) {
    capacities.put(datapath, rules);
  }

  /** Runs a task after each FLOW_MOD, before any switch takes another. */
  public synchronized void afterEachCommand(Runnable task) {
    afterEachCommand = task;
  }

  /** Sends a frame in, and gives what the tables as they are now deliver. */
  public synchronized List<Delivery> send(SwitchPort port, Packet packet) {
    int before = deliveries.size();
    transits.add(new Transit(port, packet.bytes(), List.of()));
    drain();
    return List.copyOf(deliveries.subList(before, deliveries.size()));
  }

  public List<Delivery> send(String port, String headers) {
    return send(port(port), Packets.of(FlowSyntax.match(headers).value(), new byte[20]));
  }

  /** All that has left an edge port, also by way of the engine. */
  public synchronized List<Delivery> deliveries() {
    return List.copyOf(deliveries);
  }

  public synchronized List<Command> commands() {
    return List.copyOf(commands);
  }

  public synchronized List<Rule> rules(long datapath) {
    return switches.get(datapath).pipeline().select(RuleFilter.EVERYTHING);
  }

  /** How many LLDP frames have left a port. */
  public synchronized int probesSeen() {
    return probesSeen;
  }

  private void drain() {
    for (int hops = 0; !transits.isEmpty(); hops++) {
      if (hops > MAX_HOPS) {
        transits.clear();
        throw new AssertionError("a frame is going round in a loop");
      }
      Transit next = transits.remove();
      long datapath = next.to.datapath().value();
      passed = Stream.concat(next.switches.stream(), Stream.of(datapath)).toList();
      switches.get(datapath).fromPort(next.to.port(), next.frame);
    }
    passed = List.of();
  }

  private synchronized void take(long datapath, byte[] message) {
    EmulatedSwitch target = switches.get(datapath);
    int capacity = capacities.getOrDefault(datapath, 10_000);
    int type = Kind.of(message) == Kind.MULTIPART_REQUEST ? Multipart.type(message) : -1;
    FlowMod command = Kind.of(message) == Kind.FLOW_MOD ? FlowMod.decode(message) : null;
    if (type == Multipart.TABLE || type == Multipart.TABLE_FEATURES) {
      Writer table =
          type == Multipart.TABLE
              ? new Writer().pad(4).u32(target.pipeline().size()).pad(16)
              : new Writer().u16(64).pad(58).u32(capacity);
      Multipart.replies(message, List.of(table.toBytes()))
          .forEach(reply -> shim.send(new DatapathId(datapath), reply));
    } else if (command != null
        && command.command() == FlowMod.Command.ADD
        && command.cookie() != SwitchObserver.COOKIE
        && target.pipeline().size() >= capacity) {
      shim.send(new DatapathId(datapath), ErrorCode.TABLE_FULL.answering(message));
    } else {
      target.fromController(message);
      drain();
      if (command != null) {
        commands.add(new Command(datapath, command));
        afterEachCommand.run();
      }
    }
  }

  @Override
  public void close() {
    shim.close();
  }

  private final class Uplink implements ShimListener {
    @Override
    public void attached() {
      synchronized (Fabric.this) {
        switches.forEach((id, each) -> shim.switchUp(new DatapathId(id), each.features(0)));
      }
    }

    @Override
    public void toSwitch(Message message) {
      take(message.datapath().value(), message.payload());
    }
  }

  private final class Wiring implements EmulatedSwitch.Wiring {
    private final DatapathId id;

    Wiring(long id) {
      this.id = new DatapathId(id);
    }

    @Override
    public void toController(byte[] message) {
      shim.send(id, message);
    }

    @Override
    public void toPort(int number, byte[] frame) {
      SwitchPort port = new SwitchPort(id, number);
      SwitchPort peer = cables.get(port);
      Packet packet = new Packet(frame, number);
      boolean lldp = packet.get(Field.ETH_TYPE) == EtherType.LLDP;
      probesSeen += lldp ? 1 : 0;
      if (!lldp && (peer == null || peer.equals(port))) {
        deliveries.add(new Delivery(port, packet, passed));
      }
      if (peer != null && !(lldp && peer.equals(port))) {
        transits.add(new Transit(peer, frame, passed));
      }
    }
  }
}
