package org.netengine.bench;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.network.Backend;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.PendingRequest;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.spec.SpecificationException;
import org.netengine.caos.Engine;
import org.netengine.caos.Supervision;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

/**
 * The composition core with no transport, journal or clock: a proactive firewall, then a proactive
 * router, on a switch that only counts what it is sent.
 */
final class BareEngine {
  private static final Version VERSION = Version.OF_13;
  private static final DatapathId DATAPATH = new DatapathId(1);

  private final Engine engine;
  private final Sink sink = new Sink(DATAPATH);
  private final Module firewall = new Module("firewall");
  private final Module router = new Module("router");

  BareEngine(int cacheLimit, int proactiveLimit) {
    engine =
        engine(
            Limits.of(cacheLimit, proactiveLimit, Integer.MAX_VALUE),
            Specifications.of(
                Specifications.sequence(List.of("firewall", "router")),
                List.of(
                    "<Module id='firewall' proactive='true'/>",
                    "<Module id='router' proactive='true'/>")));
    engine.switchConnected(sink);
    for (Module module : List.of(firewall, router)) {
      engine.moduleConnected(module);
      engine.fromModule(module, Messages.fence(module.greeting, module.id()));
    }
  }

  /** A core with this specification, and no switch or module yet. */
  static Engine engine(Limits limits, String xml) {
    Surroundings surroundings = new Surroundings();
    Engine engine =
        new Engine(
            surroundings,
            surroundings,
            surroundings,
            limits,
            new Supervision() {},
            ModuleTables.Listener.NONE,
            history -> {});
    try {
      engine
          .changeover()
          .load(new SpecificationReader().read("bench", xml.getBytes(StandardCharsets.UTF_8)));
    } catch (SpecificationException e) {
      throw new IllegalStateException(e);
    }
    return engine;
  }

  void toFirewall(FlowMod command) {
    engine.fromModule(
        firewall, Messages.openFlow(0, firewall.id(), DATAPATH, command.encode(VERSION, 0)));
  }

  void toRouter(FlowMod command) {
    engine.fromModule(
        router, Messages.openFlow(0, router.id(), DATAPATH, command.encode(VERSION, 0)));
  }

  void packetIn(Packet packet) {
    engine.fromSwitch(sink, PacketIn.of(packet).encode(VERSION, 0));
  }

  /** A change of plug-ins, even an empty one, has every composed rule worked out again. */
  void recompile() {
    engine.changePlugins(plugins -> {});
  }

  long flowModsSent() {
    return sink.flowMods;
  }

  int composedRules() {
    return engine.listings().switches().get(0).composedRules();
  }

  static final class Sink implements SwitchLink {
    private final DatapathId id;
    private long flowMods;

    Sink(DatapathId id) {
      this.id = id;
    }

    @Override
    public DatapathId id() {
      return id;
    }

    @Override
    public Version version() {
      return VERSION;
    }

    @Override
    public byte[] features() {
      return Header.message(VERSION, Kind.FEATURES_REPLY, 0, new byte[24]);
    }

    @Override
    public String shim() {
      return "none";
    }

    @Override
    public void send(byte[] openFlow) {
      flowMods += Kind.of(openFlow) == Kind.FLOW_MOD ? 1 : 0;
    }
  }

  static final class Module implements ModuleLink, Backend {
    private final String name;
    private int greeting;

    Module(String name) {
      this.name = name;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public ModuleId id() {
      return ModuleId.NONE;
    }

    @Override
    public Backend backend() {
      return this;
    }

    @Override
    public void send(int nxid, DatapathId datapath, byte[] openFlow) {
      if (Kind.of(openFlow) != Kind.FEATURES_REPLY) {
        throw new IllegalStateException(name + " was sent a " + Kind.of(openFlow));
      }
      greeting = nxid;
    }

    @Override
    public void sendTopology(DatapathId datapath, String json) {}

    @Override
    public void sendSwitchDown(DatapathId datapath) {
      throw new IllegalStateException("the switch never goes down");
    }

    @Override
    public Set<Version> versions() {
      return Set.of(VERSION);
    }

    @Override
    public ModuleLink controller() {
      return this;
    }

    @Override
    public List<ModuleLink> modules() {
      return List.of(this);
    }
  }

  /** Time stands still, and the switch is asked nothing. */
  private static final class Surroundings implements EventLoop, RequestRouter, Incidents {
    @Override
    public <T> CompletableFuture<T> submit(Callable<T> task) {
      return new CompletableFuture<>();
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
    public boolean request(SwitchLink link, String asker, byte[] request, ReplyHandler handler) {
      return false;
    }

    @Override
    public void command(SwitchLink link, byte[] command, ReplyHandler errorHandler) {
      link.send(command);
    }

    @Override
    public boolean route(SwitchLink link, byte[] answer) {
      return false;
    }

    @Override
    public void forget(SwitchLink link) {}

    @Override
    public List<PendingRequest> pending() {
      return List.of();
    }

    @Override
    public void report(String kind, Supplier<String> detail) {
      throw new IllegalStateException(kind + ": " + detail.get());
    }

    @Override
    public SortedMap<String, Long> counts() {
      return new TreeMap<>();
    }
  }
}
