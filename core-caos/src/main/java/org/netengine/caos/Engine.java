package org.netengine.caos;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Tenant;
import org.netengine.api.composition.Activity;
import org.netengine.api.composition.ConflictGroup;
import org.netengine.api.composition.Explanation;
import org.netengine.api.forwarding.Forwarding;
import org.netengine.api.network.Backend;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Specification;
import org.netengine.caos.command.Commands;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.datapath.Services;
import org.netengine.caos.datapath.TopologyUpdates;
import org.netengine.caos.explain.Explanations;
import org.netengine.caos.explain.Listings;
import org.netengine.caos.liveliness.Watchdog;
import org.netengine.caos.log.TableJournal;
import org.netengine.caos.module.FenceTracker;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.module.Plugins;
import org.netengine.caos.packetin.Backlog;
import org.netengine.caos.replica.Enforcement;
import org.netengine.caos.replica.Replication;
import org.netengine.caos.store.History;
import org.netengine.caos.vswitch.ConflictLog;
import org.netengine.caos.vswitch.MemoryBudget;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Names;
import org.netengine.netip.Payloads;

/**
 * The composition core, on the event loop: it ties the modules, the switches and the plan together.
 */
public final class Engine implements NetworkListener, Registration {
  private static final Duration TICK = Duration.ofMillis(100);

  /** How long after a restart the rules of a module that no specification names wait for it. */
  private static final Duration STRANGERS_GRACE = Duration.ofMinutes(1);

  private final Services services;
  private final Supervision supervision;
  private final Plugins plugins;
  private final ModuleRegistry registry;
  private final SwitchStateTransfer stateTransfer;
  private final Enforcement enforcement;
  private final Replication replication;
  private final Commands commands;
  private final Watchdog watchdog;
  private final Changeover changeover;
  private final Map<DatapathId, Datapath> datapaths = new LinkedHashMap<>();
  private final TopologyUpdates news = new TopologyUpdates();
  private Registration ticker;

  /**
   * Call this on the loop.
   *
   * @param journal hears of each change to the modules' tables
   * @param histories hears of each change to the specifications
   */
  public Engine(
      EventLoop loop,
      RequestRouter router,
      Incidents incidents,
      Limits limits,
      Supervision supervision,
      ModuleTables.Listener journal,
      Consumer<History> histories) {
    this.supervision = supervision;
    plugins = new Plugins(incidents);
    registry = new ModuleRegistry(loop, plugins, new RosterChanges());
    changeover = new Changeover(registry, datapaths.values(), new Evictions(), histories);
    enforcement = new Enforcement(loop, incidents);
    services =
        new Services(
            loop,
            router,
            incidents,
            registry,
            new ConflictLog(),
            new Backlog(),
            changeover,
            new MemoryBudget(limits.tableBytes()),
            journal,
            enforcement,
            limits);
    stateTransfer = new SwitchStateTransfer(datapaths, services);
    replication =
        new Replication(datapaths.values(), stateTransfer, plugins, services, enforcement);
    commands =
        new Commands(
            registry, datapaths::get, stateTransfer::isOwnedElsewhere, replication, incidents);
    watchdog = new Watchdog(registry, plugins, datapaths.values(), loop);
    ticker = loop.schedule(TICK, this::tick);
  }

  public Changeover changeover() {
    return changeover;
  }

  public TopologyUpdates news() {
    return news;
  }

  public Forwarding forwarding() {
    return replication;
  }

  public Enforcement enforcement() {
    return enforcement;
  }

  public Listings listings() {
    return new Listings(datapaths);
  }

  /** Explains a packet under a specification, or with null under the one in force. */
  public Optional<Explanation> explain(
      DatapathId id, Packet packet, @Nullable Specification other) {
    return Optional.ofNullable(datapaths.get(id))
        .filter(datapath -> datapath.channel().isConnected())
        .map(
            datapath ->
                other == null
                    ? Explanations.inForce(datapath, services)
                    : Explanations.under(other, datapath, services))
        .map(explanations -> explanations.of(packet));
  }

  public List<ConflictGroup> conflicts() {
    return services.conflicts().groups(services.loop().now());
  }

  public Activity activity() {
    return new Activity(
        services.backlog().admitted(),
        services.conflicts().total(),
        registry.members().stream()
            .collect(Collectors.toMap(ModuleState::name, ModuleState::answers)));
  }

  /** Goes on where an earlier run left off. Call this before any switch or module connects. */
  public void restore(History history, TableJournal tables) {
    changeover.restore(history);
    tables.restore(
        (id, module) -> stateTransfer.datapath(id).storedTables(registry.member(module)));
    services
        .loop()
        .schedule(
            STRANGERS_GRACE,
            () ->
                registry.members().stream()
                    .filter(it -> it.link() == null && registry.isStranger(it))
                    .forEach(registry::dismiss));
  }

  public void changePlugins(Consumer<Plugins> change) {
    change.accept(plugins);
    datapaths.values().forEach(Datapath::reconsider);
  }

  private void tick() {
    ticker = services.loop().schedule(TICK, this::tick);
    datapaths.values().removeIf(Datapath::forgetIfEmpty);
    datapaths.values().forEach(Datapath::tick);
    enforcement.release(this::isConnected).forEach(id -> stateTransfer.datapath(id).replan());
    watchdog.tick();
    news.tell(datapaths.values(), registry.activeSpec());
  }

  private boolean isConnected(DatapathId id) {
    Datapath datapath = datapaths.get(id);
    return datapath != null && datapath.channel().isConnected();
  }

  @Override
  public void close() {
    ticker.close();
  }

  @Override
  public void switchConnected(SwitchLink link) {
    enforcement.connecting(link.id());
    stateTransfer.settle(link.id()).connect(link);
  }

  @Override
  public Optional<Tenant> tenant() {
    return Optional.of(stateTransfer);
  }

  @Override
  public void switchDisconnected(SwitchLink link) {
    stateTransfer.datapath(link.id()).disconnect();
    changeover.takeOverIfReady();
  }

  @Override
  public void fromSwitch(SwitchLink link, byte[] openFlow) {
    Datapath datapath = Objects.requireNonNull(datapaths.get(link.id()));
    enforcement.note(datapath, openFlow);
    datapath.take(openFlow);
  }

  @Override
  public void moduleConnected(ModuleLink module) {
    supervision.connected(module.name());
    registry.connected(module);
  }

  @Override
  public void moduleDisconnected(ModuleLink module) {
    registry.disconnected(registry.member(module.name()));
  }

  @Override
  public void greetedAgain(Backend backend) {
    datapaths.values().forEach(datapath -> datapath.introduceAgain(backend));
  }

  @Override
  public void fromModule(ModuleLink sender, Message message) {
    ModuleState member = memberOf(sender);
    FenceTracker fenceTracker = member == null ? null : member.fenceTracker();
    if (watchdog.take(sender, member, message)) {
      return;
    }
    if (message.type() != MessageType.FENCE) {
      commands.take(
          sender,
          member,
          message,
          fenceTracker == null ? null : fenceTracker.heard(message.nxid()));
      return;
    }
    Optional<String> error = Payloads.handlerError(message.payload());
    if (error.isPresent()) {
      services
          .incidents()
          .report(
              "handler_failed",
              () -> "a handler of " + sender.name() + " threw " + Names.printable(error.get()));
    }
    if (fenceTracker == null || !fenceTracker.fence(message.nxid(), error.isPresent())) {
      services
          .incidents()
          .report(
              "stray_fence",
              () ->
                  sender.name() + " has no open event " + Integer.toUnsignedString(message.nxid()));
    }
  }

  /** Null for a controller. */
  private @Nullable ModuleState memberOf(ModuleLink sender) {
    ModuleState member = registry.find(sender.name());
    return member != null && sender.equals(member.link()) ? member : null;
  }

  @Override
  public boolean mayRelay(ModuleLink sender, DatapathId datapath) {
    List<ModuleLink> modules =
        memberOf(sender) == null ? sender.backend().modules() : List.of(sender);
    ActiveSpecification activeSpec = registry.activeSpec();
    return modules.stream()
        .map(ModuleLink::name)
        .anyMatch(
            name ->
                activeSpec.calls(name)
                    && (datapath.equals(DatapathId.NONE) || activeSpec.shows(name, datapath)));
  }

  /** To want a built-in module disconnects a peer that has its name, whose rules must go too. */
  private final class Evictions implements Supervision {
    @Override
    public void want(List<ModuleSpec> modules) {
      List<ModuleState> linked =
          registry.members().stream().filter(it -> it.link() != null).toList();
      supervision.want(modules);
      linked.stream().filter(it -> it.link() == null).forEach(registry::evict);
    }
  }

  private final class RosterChanges implements ModuleRegistry.Listener {
    @Override
    public void changed() {
      datapaths.values().forEach(Datapath::replan);
    }

    @Override
    public void clearRules(ModuleState member) {
      for (Datapath datapath : datapaths.values()) {
        if (registry.isStranger(member)) {
          datapath.dismiss(member);
        } else {
          datapath.clear(member);
        }
      }
    }

    @Override
    public void restart(ModuleState member) {
      supervision.restart(member.name());
    }

    @Override
    public void arrived() {
      changeover.takeOverIfReady();
    }
  }
}
