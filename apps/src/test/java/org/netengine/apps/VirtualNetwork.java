package org.netengine.apps;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch.PortState;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.api.Switch;
import org.netengine.apps.api.TopologyApp;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.netip.DatapathId;

/**
 * Emulated switches under one module, on a clock of their own. Switches 1 to 3 are racks, with
 * hosts on ports 1 and 2. Port N of a rack leads to spine N, from 4 to 6, and port N of a spine to
 * rack N.
 */
public final class VirtualNetwork implements Scheduler {
  private static final long HOP = 10_000;
  private static final long CONTROL = 1_000_000;

  /**
   * A frame that has left an edge port, with the switches that it has passed since it last met the
   * module.
   */
  public record Delivery(String port, Packet packet, List<Long> switches) {}

  private record Event(long at, long order, Runnable task) {}

  private final Queue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::order));
  private final Map<Long, Node> nodes = new TreeMap<>();
  private final Map<SwitchPort, SwitchPort> cables = new HashMap<>();
  private final Set<SwitchPort> down = new HashSet<>();
  private final Set<SwitchPort> undiscovered = new HashSet<>();
  private final Set<SwitchPort> lossy = new HashSet<>();
  private final Map<SwitchPort, Duration> queues = new HashMap<>();
  private final List<Delivery> deliveries = new ArrayList<>();
  private TopologyApp app;
  private Consumer<Delivery> hosts = delivery -> {};
  private List<Long> passed = List.of();
  private long now;
  private long order;

  /** The switch of each PACKET_IN since the last frame was sent. */
  public final List<Long> asked = new ArrayList<>();

  public VirtualNetwork(Function<Scheduler, TopologyApp> module) {
    LongStream.rangeClosed(1, 6).forEach(id -> nodes.put(id, new Node(id)));
    for (int rack = 1; rack <= 3; rack++) {
      for (int spine = 4; spine <= 6; spine++) {
        cables.put(port(rack + "/" + spine), port(spine + "/" + rack));
        cables.put(port(spine + "/" + rack), port(rack + "/" + spine));
      }
    }
    restart(module);
  }

  private static SwitchPort port(String text) {
    return Topology.EMPTY.port(text);
  }

  public void restart(Function<Scheduler, TopologyApp> module) {
    events.clear();
    app = module.apply(this);
    nodes.values().forEach(app::switchUp);
    publish();
  }

  private void publish() {
    List<org.netengine.api.topology.Switch> switches = new ArrayList<>();
    nodes.forEach(
        (id, node) ->
            switches.add(
                new org.netengine.api.topology.Switch(
                    node.id(),
                    "s" + id,
                    true,
                    (id <= 3 ? Stream.of(1, 2, 4, 5, 6) : Stream.of(1, 2, 3))
                        .collect(
                            Collectors.toMap(
                                it -> it,
                                it ->
                                    new PortState(
                                        !down.contains(new SwitchPort(node.id(), it)), 0))))));
    List<Link> links =
        cables.keySet().stream()
            .filter(it -> !undiscovered.contains(it))
            .map(it -> new Link(it, cables.get(it), !down.contains(it)))
            .toList();
    app.topologyChanged(new Topology(switches, links, List.of()));
    pass(Duration.ofMillis(500));
  }

  private List<SwitchPort> ends(String text) {
    return List.of(port(text), cables.getOrDefault(port(text), port(text)));
  }

  /** Takes ports down with their peers, and gives what the module then sends to hosts. */
  public List<Delivery> fail(String... ports) {
    deliveries.clear();
    Stream.of(ports).map(this::ends).forEach(down::addAll);
    publish();
    return List.copyOf(deliveries);
  }

  public void repair() {
    down.clear();
    undiscovered.clear();
    publish();
  }

  /** Makes a link that works look like two edge ports. */
  public void hide(String port) {
    undiscovered.addAll(ends(port));
    publish();
  }

  public void congest(String port, Duration wait) {
    queues.put(port(port), wait);
  }

  /** Makes a port lose the tagged frames that leave it. */
  public void loseProbes(String... ports) {
    Stream.of(ports).map(VirtualNetwork::port).forEach(lossy::add);
  }

  public void slowDownCommands(long datapath, Duration delay) {
    nodes.get(datapath).commandDelay = delay.toNanos();
  }

  /** Lets the test act as a host, at the moment that a frame arrives. */
  public void onDelivery(Consumer<Delivery> reaction) {
    hosts = reaction;
  }

  public void inject(String port, Packet packet) {
    arrive(port(port), packet.bytes(), List.of(), HOP);
  }

  /** Sends frames in at once, and gives all that leaves in the next 400 ms. */
  public List<Delivery> send(String port, Packet... packets) {
    deliveries.clear();
    asked.clear();
    Stream.of(packets).forEach(packet -> inject(port, packet));
    pass(Duration.ofMillis(400));
    return List.copyOf(deliveries);
  }

  public List<Rule> rules(long datapath) {
    return nodes.get(datapath).emulated.pipeline().select(RuleFilter.EVERYTHING);
  }

  public void pass(Duration time) {
    long end = now + time.toNanos();
    for (int count = 0; !events.isEmpty() && events.element().at <= end; count++) {
      assertThat(count < 100_000).as("the network comes to rest").isTrue();
      now = events.element().at;
      passed = List.of();
      events.remove().task.run();
    }
    now = end;
    nodes.values().forEach(node -> node.emulated.expireRules());
  }

  private void arrive(SwitchPort at, byte[] frame, List<Long> before, long delay) {
    after(
        Duration.ofNanos(delay),
        () -> {
          passed = Stream.concat(before.stream(), Stream.of(at.datapath().value())).toList();
          nodes.get(at.datapath().value()).emulated.fromPort(at.port(), frame);
        });
  }

  @Override
  public void after(Duration delay, Runnable task) {
    events.add(new Event(now + delay.toNanos(), order++, task));
  }

  @Override
  public long nanos() {
    return now;
  }

  private final class Node implements Switch, EmulatedSwitch.Wiring {
    private final long id;
    private final EmulatedSwitch emulated;
    private long commandDelay = CONTROL;

    Node(long id) {
      this.id = id;
      emulated = new EmulatedSwitch(id, Version.OF_13, 6, this, () -> now);
    }

    @Override
    public DatapathId id() {
      return new DatapathId(id);
    }

    @Override
    public Version version() {
      return Version.OF_13;
    }

    @Override
    public void send(byte[] openFlow) {
      after(Duration.ofNanos(commandDelay), () -> emulated.fromController(openFlow));
    }

    @Override
    public void toController(byte[] message) {
      assertThat(Kind.of(message)).isNotEqualTo(Kind.ERROR);
      after(
          Duration.ofNanos(CONTROL),
          () -> {
            if (Kind.of(message) == Kind.PACKET_IN) {
              asked.add(id);
              app.packetIn(this, PacketIn.decode(message));
            } else {
              app.received(this, message);
            }
          });
    }

    @Override
    public void toPort(int number, byte[] frame) {
      SwitchPort out = new SwitchPort(id(), number);
      Packet packet = new Packet(frame, 0);
      if (down.contains(out) || (lossy.contains(out) && packet.get(Field.VLAN_VID) != 0)) {
        return;
      }
      if (cables.containsKey(out)) {
        arrive(
            cables.get(out),
            frame,
            passed,
            HOP + queues.getOrDefault(out, Duration.ZERO).toNanos());
      } else {
        Delivery delivery = new Delivery(id + "/" + number, packet, passed);
        deliveries.add(delivery);
        hosts.accept(delivery);
      }
    }
  }
}
