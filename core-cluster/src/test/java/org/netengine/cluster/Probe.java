package org.netengine.cluster;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Sequence;

/**
 * A module that counts what it sees, sends numbered requests, and does what a test says with
 * packets.
 */
final class Probe implements App, AutoCloseable {
  static final List<Action> TO_PORT_2 = List.of(Action.output(2));

  final Map<DatapathId, Switch> switches = new ConcurrentHashMap<>();
  final AtomicInteger ups = new AtomicInteger();
  final AtomicInteger downs = new AtomicInteger();
  final AtomicInteger packets = new AtomicInteger();
  final Sequence requests = new Sequence();
  final List<byte[]> others = new CopyOnWriteArrayList<>();
  private final List<FlowMod> firstRules;
  private final BiConsumer<Switch, PacketIn> onPacket;
  private final RunningApp running;

  Probe(
      List<CoreAddress> engines,
      String name,
      List<FlowMod> firstRules,
      BiConsumer<Switch, PacketIn> onPacket) {
    this.firstRules = firstRules;
    this.onPacket = onPacket;
    running = RunningApp.start(engines, name, this);
  }

  /** Sends every packet to port 2, with no rule, so that each passes through an engine. */
  static Probe pipe(List<CoreAddress> engines) {
    return new Probe(
        engines,
        "Pipe",
        List.of(FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER)))),
        (sw, event) -> sw.send(PacketOut.of(event, TO_PORT_2)));
  }

  /** Drops TCP to port 22. Declare it as {@link #GUARD}. */
  static Probe guard(List<CoreAddress> engines) {
    return new Probe(
        engines, "Guard", List.of(FlowMod.add(toPort(22), 5, List.of())), (sw, event) -> {});
  }

  static final String GUARD = "<Module id='Guard' proactive='true'/>";

  static Match toPort(int port) {
    return Match.parse("eth_type=0x800,ip_proto=6,tcp_dst=" + port);
  }

  static byte[] frame(int port) {
    return Packets.of(
            Match.parse(
                    "in_port=1,eth_src=02:00:00:00:00:01,eth_dst=02:00:00:00:00:02,eth_type=0x800,ip_proto=6,tcp_src=9,tcp_dst="
                        + port)
                .value(),
            new byte[20])
        .bytes();
  }

  Switch meet(DatapathId datapath) {
    return TestCluster.eventually().until(() -> switches.get(datapath), Objects::nonNull);
  }

  /** The switch itself answers an echo. */
  void request(Switch sw) {
    sw.send(Header.message(sw.version(), Kind.ECHO_REQUEST, requests.next()));
  }

  /** Returns when all that the module has sent has taken effect. */
  void settle(Switch sw) {
    request(sw);
    TestCluster.eventually().until(() -> requests.inFlight() == 0);
  }

  @Override
  public void switchUp(Switch sw) {
    firstRules.forEach(sw::send);
    ups.incrementAndGet();
    switches.put(sw.id(), sw);
  }

  @Override
  public void switchDown(Switch sw) {
    downs.incrementAndGet();
    switches.remove(sw.id());
  }

  @Override
  public void packetIn(Switch sw, PacketIn event) {
    packets.incrementAndGet();
    onPacket.accept(sw, event);
  }

  @Override
  public void received(Switch sw, byte[] openFlow) {
    if (Kind.of(openFlow) == Kind.ECHO_REPLY) {
      requests.arrived(Header.xid(openFlow));
    } else {
      others.add(openFlow);
    }
  }

  @Override
  public void close() {
    running.close();
  }
}
