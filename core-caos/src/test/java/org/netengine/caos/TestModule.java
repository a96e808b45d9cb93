package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.ModuleId;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** A scripted module in a backend of its own, attached straight to the engine. */
final class TestModule implements ModuleLink, Backend {
  /** What a module does with a packet. */
  interface Script {
    void handle(TestModule module, PacketIn event);
  }

  static final Script SILENT = (module, event) -> {};

  final List<PacketIn> seen = new ArrayList<>();
  final List<byte[]> received = new ArrayList<>();
  final List<DatapathId> switchesDown = new ArrayList<>();
  final Version version;
  Script script;
  Consumer<TestModule> onFeatures = module -> {};
  boolean fences = true;

  /** Sees every message that the module gets. */
  Consumer<byte[]> tap = message -> {};

  /** Whether the handler of the present event is to count as having thrown. */
  boolean threw;

  int nxid;
  DatapathId datapath = new DatapathId(1);

  private final Testbed bed;
  private final String name;
  private final ModuleLink controller = new Controller();
  private final Deque<Runnable> backlog = new ArrayDeque<>();
  private boolean frozen;
  private boolean connected;

  TestModule(Testbed bed, String name, Version version, Script script) {
    this.bed = bed;
    this.name = name;
    this.version = version;
    this.script = script;
  }

  /** Installs a rule for the packet's destination MAC address, and sends the packet on. */
  static Script route(int port) {
    return (module, event) -> {
      module.send(
          FlowMod.add(
              Match.builder().copy(Field.ETH_DST, event.packet()).build(), 10, outputs(port)));
      module.send(PacketOut.of(event, outputs(port)));
    };
  }

  /** Sends the packet on, with no rule. */
  static Script forward(int... ports) {
    return (module, event) -> module.send(PacketOut.of(event, outputs(ports)));
  }

  static List<Action> outputs(int... ports) {
    return Arrays.stream(ports).mapToObj(Action::output).toList();
  }

  TestModule connect() {
    connected = true;
    bed.engine.moduleConnected(this);
    bed.loop.drain();
    return this;
  }

  void disconnect() {
    connected = false;
    bed.engine.moduleDisconnected(this);
    bed.loop.drain();
  }

  void freeze() {
    frozen = true;
  }

  void thaw() {
    frozen = false;
    while (!backlog.isEmpty()) {
      bed.loop.post(backlog.remove());
    }
    bed.loop.drain();
  }

  void send(byte[] openFlow) {
    post(this, MessageType.OPENFLOW, openFlow);
  }

  void send(FlowMod command) {
    send(command.encode(version, 0));
  }

  void send(PacketOut command) {
    send(command.encode(version, 0));
  }

  void fence() {
    post(
        this,
        MessageType.FENCE,
        threw ? "{\"error\":\"a bug\"}".getBytes(StandardCharsets.UTF_8) : new byte[0]);
    threw = false;
  }

  /** Sends a message outside any event, and lets the engine deal with it. */
  void tell(byte[] openFlow) {
    send(openFlow);
    bed.loop.drain();
  }

  void tell(FlowMod command) {
    tell(command.encode(version, 0));
  }

  void rule(String match, int priority, Action... actions) {
    tell(FlowMod.add(Match.parse(match), priority, List.of(actions)));
  }

  void tellAsController(byte[] openFlow) {
    post(controller, MessageType.OPENFLOW, openFlow);
    bed.loop.drain();
  }

  private void post(ModuleLink sender, MessageType type, byte[] payload) {
    Message message = new Message(type, nxid, id(), datapath, payload);
    bed.loop.post(
        () -> {
          if (connected) {
            bed.engine.fromModule(sender, message);
          }
        });
  }

  List<byte[]> received(Kind kind) {
    return received.stream().filter(message -> Kind.of(message) == kind).toList();
  }

  /** The messages of a type, as OpenFlowJ-Loxi reads them. */
  <T extends OFMessage> List<T> received(Class<T> type) {
    return received.stream()
        .map(it -> Loxi.decode(it, OFMessage.class))
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  /** The module's rules, as it reads them from its statistics. */
  List<FlowStats> readRules() {
    received.clear();
    tell(FlowStats.request(version, Match.ALL, 9));
    return received(Kind.MULTIPART_REPLY).stream()
        .flatMap(part -> FlowStats.decode(part).stream())
        .toList();
  }

  @Override
  public void send(int eventNxid, DatapathId from, byte[] openFlow) {
    Runnable delivery = () -> handle(eventNxid, from, openFlow);
    if (connected) {
      bed.loop.post(frozen ? () -> backlog.add(delivery) : delivery);
    }
  }

  private void handle(int eventNxid, DatapathId from, byte[] openFlow) {
    assertThat(Header.version(openFlow)).isEqualTo(version);
    nxid = eventNxid;
    datapath = from;
    tap.accept(openFlow);
    switch (Kind.of(openFlow)) {
      case PACKET_IN -> {
        seen.add(PacketIn.decode(openFlow));
        script.handle(this, seen.get(seen.size() - 1));
      }
      case ECHO_REQUEST -> send(Header.message(version, Kind.ECHO_REPLY, Header.xid(openFlow)));
      default -> received.add(openFlow);
    }
    if (Kind.of(openFlow) == Kind.FEATURES_REPLY) {
      onFeatures.accept(this);
    }
    if (nxid != 0 && fences) {
      fence();
    }
    nxid = 0;
  }

  @Override
  public void sendSwitchDown(DatapathId gone) {
    switchesDown.add(gone);
  }

  @Override
  public void sendTopology(DatapathId datapath, String json) {}

  @Override
  public String name() {
    return name;
  }

  @Override
  public ModuleId id() {
    return new ModuleId(name.hashCode());
  }

  @Override
  public Backend backend() {
    return this;
  }

  @Override
  public Set<Version> versions() {
    return Set.of(version);
  }

  @Override
  public ModuleLink controller() {
    return controller;
  }

  @Override
  public List<ModuleLink> modules() {
    return List.of(this);
  }

  private final class Controller implements ModuleLink {
    @Override
    public String name() {
      return "backend-" + name;
    }

    @Override
    public ModuleId id() {
      return ModuleId.NONE;
    }

    @Override
    public Backend backend() {
      return TestModule.this;
    }

    @Override
    public void send(int eventNxid, DatapathId from, byte[] openFlow) {
      received.add(openFlow);
    }

    @Override
    public void sendSwitchDown(DatapathId gone) {}

    @Override
    public void sendTopology(DatapathId datapath, String json) {}
  }
}
