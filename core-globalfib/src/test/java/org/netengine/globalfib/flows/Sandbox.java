package org.netengine.globalfib.flows;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.network.Backend;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.caos.Engine;
import org.netengine.caos.Supervision;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.globalfib.monitor.NetworkModel;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.globalfib.verify.file.InvariantsReader;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.routing.XidRouter;

/**
 * The composition core, emulated switches with four ports each, and modules that answer no packet
 * unless they are told how, all on the test's thread. Time stands still.
 */
public final class Sandbox implements EventLoop, Incidents {
  public static final int PORTS = 4;
  private static final int MAX_ROUNDS = 50;

  public final List<String> incidents = new ArrayList<>();
  public final Engine engine;
  public final Replica replica;
  public final NetworkModel model;
  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final Map<Long, Device> devices = new TreeMap<>();
  private final Map<String, Module> modules = new HashMap<>();
  private final Map<SwitchPort, Link> links = new HashMap<>();
  private final Version version;
  private Topology topology = Topology.EMPTY;
  private int decisionsAsked;

  /** Switches 1 to {@code count}, and cables such as {@code 1/2-2/1 2/2-3/1}. */
  public Sandbox(int count, String cables) {
    this(Version.OF_13, count, cables, Long.MAX_VALUE, Limits.DEFAULT);
  }

  public Sandbox(Version version, int count, String cables, long maxHops, Limits limits) {
    this.version = version;
    engine =
        new Engine(
            this,
            new XidRouter(this),
            this,
            limits,
            new Supervision() {},
            ModuleTables.Listener.NONE,
            history -> {});
    replica = engine.forwarding().replicate();
    model = new NetworkModel(counting(replica), this::topology, this, maxHops);
    for (long id = 1; id <= count; id++) {
      devices.put(id, new Device(id));
      engine.switchConnected(devices.get(id));
    }
    Pattern.compile("(\\S+)-(\\S+)")
        .matcher(cables)
        .results()
        .forEach(cable -> setCable(port(cable.group(1)), port(cable.group(2)), true));
    drain();
  }

  private Replica counting(Replica real) {
    InvocationHandler counter =
        (proxy, method, arguments) -> {
          decisionsAsked += method.getName().equals("decide") ? 1 : 0;
          try {
            return method.invoke(real, arguments);
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    return (Replica)
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {Replica.class}, counter);
  }

  /** How often the model has asked what a switch does with a set of packets. */
  public int decisionsAsked() {
    return decisionsAsked;
  }

  public static SwitchPort port(String text) {
    return Topology.EMPTY.port(text);
  }

  public Topology topology() {
    return topology;
  }

  public void setCable(SwitchPort a, SwitchPort b, boolean up) {
    links.put(a, new Link(a, b, up));
    links.put(b, new Link(b, a, up));
    topology = new Topology(List.of(), links.values(), List.of());
    setPort(a, up);
    setPort(b, up);
  }

  public void setPort(SwitchPort port, boolean up) {
    devices.get(port.datapath().value()).emulation.setLink(port.port(), up);
    drain();
  }

  public void disconnect(long datapath) {
    engine.switchDisconnected(devices.get(datapath));
    drain();
  }

  /** Each module is a name, followed by any attributes. */
  public Sandbox compose(String composition, String... declarations) {
    StringBuilder xml = new StringBuilder("<CompositionSpecification><Modules>");
    for (String declaration : declarations) {
      String name = declaration.split(" ", 2)[0];
      xml.append("<Module id='%s'%s/>".formatted(name, declaration.substring(name.length())));
      modules.computeIfAbsent(name, Module::new);
    }
    xml.append("</Modules>")
        .append(composition.isEmpty() ? "" : "<Composition>" + composition + "</Composition>")
        .append("</CompositionSpecification>");
    try {
      engine.changeover().load(new SpecificationReader().read("test", bytes(xml.toString())));
    } catch (SpecificationException e) {
      throw new AssertionError(e);
    }
    modules.values().forEach(Module::connect);
    drain();
    return this;
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  /** The lines of a file, without its first. */
  public static Invariants invariants(String lines) {
    try {
      return InvariantsReader.read("test", bytes("invariants 1\n" + lines));
    } catch (SpecificationException e) {
      throw new AssertionError(e);
    }
  }

  public void adopt(String lines) {
    replica.guardWith(model.adopt(invariants(lines)).orElse(null));
  }

  /** Sends a command of a module's, and returns the error that the module gets, if any. */
  public Optional<byte[]> send(String module, long datapath, byte[] command) {
    Module sender = modules.get(module);
    sender.errors.clear();
    engine.fromModule(sender, Messages.openFlow(0, sender.id(), new DatapathId(datapath), command));
    drain();
    return sender.errors.stream().findFirst();
  }

  /** Returns whether the command was taken. */
  public boolean send(String module, long datapath, FlowMod command) {
    return send(module, datapath, command.encode(version, 0)).isEmpty();
  }

  /** Adds a rule, whose actions are ports and edits, and returns whether it was taken. */
  public boolean rule(String module, long datapath, int priority, String match, Object... actions) {
    return send(module, datapath, FlowMod.add(FlowSyntax.match(match), priority, actions(actions)));
  }

  public static List<Action> actions(Object... portsAndActions) {
    return Stream.of(portsAndActions)
        .map(it -> it instanceof Integer port ? Action.output(port) : (Action) it)
        .toList();
  }

  public List<Flow> flows() {
    replica.fetch();
    return model.flows(flow -> true, Integer.MAX_VALUE).flows();
  }

  public List<Finding> findings() {
    replica.fetch();
    return model.findings();
  }

  public List<Rule> rulesInSwitch(long datapath) {
    return devices.get(datapath).emulation.pipeline().select(RuleFilter.EVERYTHING);
  }

  /** Hands one switch a real frame, and returns those that it sends, each with its port. */
  public List<Packet> pass(SwitchPort port, byte[] frame) {
    Device device = devices.get(port.datapath().value());
    device.sent.clear();
    device.emulation.fromPort(port.port(), frame);
    drain();
    return List.copyOf(device.sent);
  }

  /** Has a module answer each packet with these commands, to the switch that it came from. */
  public void answer(String module, Function<PacketIn, List<PacketOut>> handler) {
    modules.get(module).handler = handler;
  }

  /** Hands one switch a frame, and returns the edge ports at which it leaves the network. */
  public List<String> carry(String port, Packet packet) {
    devices
        .get(port(port).datapath().value())
        .emulation
        .fromPort(port(port).port(), packet.bytes());
    return deliveries();
  }

  /** Takes what the switches have sent over the cables, and returns the edge ports, in order. */
  public List<String> deliveries() {
    List<String> ports = new ArrayList<>();
    for (int round = 0; round < MAX_ROUNDS; round++) {
      drain();
      if (devices.values().stream().allMatch(device -> device.sent.isEmpty())) {
        return ports.stream().sorted().toList();
      }
      for (Device device : devices.values()) {
        List<Packet> sent = List.copyOf(device.sent);
        device.sent.clear();
        for (Packet packet : sent) {
          Link link = links.get(new SwitchPort(device.id, packet.inPort()));
          if (link == null) {
            ports.add(device.id.value() + "/" + packet.inPort());
          } else {
            devices
                .get(link.to().datapath().value())
                .emulation
                .fromPort(link.to().port(), packet.bytes());
          }
        }
      }
    }
    throw new IllegalStateException("a packet goes round and round");
  }

  /** Plays a switch that keeps a packet in a buffer, and returns the PACKET_OUTs that it gets. */
  public List<PacketOut> buffer(long datapath, PacketIn event) {
    Device device = devices.get(datapath);
    device.packetOuts.clear();
    engine.fromSwitch(device, event.encode(version, 0));
    drain();
    return List.copyOf(device.packetOuts);
  }

  private void drain() {
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }
  }

  @Override
  public <T> CompletableFuture<T> submit(Callable<T> task) {
    throw new UnsupportedOperationException("everything runs on the loop already");
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    return () -> {};
  }

  @Override
  public long now() {
    return 0;
  }

  @Override
  public void report(String kind, Supplier<String> detail) {
    incidents.add(kind + ": " + detail.get());
  }

  @Override
  public SortedMap<String, Long> counts() {
    return new TreeMap<>();
  }

  private final class Device implements SwitchLink, EmulatedSwitch.Wiring {
    private final DatapathId id;
    private final EmulatedSwitch emulation;

    /** Those for buffers, which the emulation lacks. */
    private final List<PacketOut> packetOuts = new ArrayList<>();

    private final List<Packet> sent = new ArrayList<>();

    Device(long id) {
      this.id = new DatapathId(id);
      emulation = new EmulatedSwitch(id, version, PORTS, this, () -> 0);
    }

    @Override
    public void toController(byte[] message) {
      tasks.add(() -> engine.fromSwitch(this, message));
    }

    @Override
    public void toPort(int port, byte[] frame) {
      sent.add(new Packet(frame, port));
    }

    @Override
    public void send(byte[] openFlow) {
      PacketOut command = Kind.of(openFlow) == Kind.PACKET_OUT ? PacketOut.decode(openFlow) : null;
      if (command != null && command.bufferId() != PacketIn.NO_BUFFER) {
        packetOuts.add(command);
        return;
      }
      tasks.add(() -> emulation.fromController(openFlow));
    }

    @Override
    public byte[] features() {
      return emulation.features(0);
    }

    @Override
    public DatapathId id() {
      return id;
    }

    @Override
    public String shim() {
      return "sandbox";
    }

    @Override
    public Version version() {
      return version;
    }
  }

  private final class Module implements ModuleLink, Backend {
    private final String name;
    private final List<byte[]> errors = new ArrayList<>();
    private Function<PacketIn, List<PacketOut>> handler = event -> List.of();
    private boolean connected;

    Module(String name) {
      this.name = name;
    }

    void connect() {
      if (!connected) {
        connected = true;
        engine.moduleConnected(this);
      }
    }

    @Override
    public void send(int nxid, DatapathId datapath, byte[] openFlow) {
      if (Kind.of(openFlow) == Kind.ERROR) {
        errors.add(openFlow);
      } else if (nxid != 0) {
        if (Kind.of(openFlow) == Kind.PACKET_IN) {
          for (PacketOut answer : handler.apply(PacketIn.decode(openFlow))) {
            Message command = Messages.openFlow(nxid, id(), datapath, answer.encode(version, 0));
            tasks.add(() -> engine.fromModule(this, command));
          }
        }
        tasks.add(() -> engine.fromModule(this, Messages.fence(nxid, id())));
      }
    }

    @Override
    public void sendSwitchDown(DatapathId datapath) {}

    @Override
    public void sendTopology(DatapathId datapath, String json) {}

    @Override
    public List<ModuleLink> modules() {
      return List.of(this);
    }

    @Override
    public ModuleLink controller() {
      return this;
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
    public ModuleId id() {
      return ModuleId.NONE;
    }

    @Override
    public String name() {
      return name;
    }
  }
}
