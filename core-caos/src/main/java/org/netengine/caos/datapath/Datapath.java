package org.netengine.caos.datapath;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.network.Backend;
import org.netengine.api.network.SwitchLink;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.log.ChangeFeed;
import org.netengine.caos.log.SwitchRecorder;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.packetin.PacketTransactions;
import org.netengine.caos.targets.Target;
import org.netengine.caos.targets.TargetState;
import org.netengine.caos.targets.direct.DirectTarget;
import org.netengine.caos.targets.flat.FlatTarget;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.MemoryBudget;
import org.netengine.caos.vswitch.MeterIds;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** Everything that the core knows of one switch. No other switch shares any of it. */
public final class Datapath {
  private final Services services;
  private final SwitchChannel channel;
  private final Ports ports;
  private final TagDepth tagDepth;

  private final PacketTransactions transactions;
  private final MeterIds meterIds = new MeterIds();
  private final Map<ModuleState, ModuleTables> tables = new LinkedHashMap<>();
  private final ChangeFeed feed = new ChangeFeed();
  private final SwitchRecorder recorder;
  private final TargetSelector targets;

  private final SwitchHandshakes handshakes;
  private final SwitchEvents events;
  private BoundPlan plan;

  public Datapath(DatapathId id, Services services) {
    this.services = services;
    channel =
        new SwitchChannel(
            id, services.router(), services.loop(), services.incidents(), services.screen());
    ports = new Ports(channel, feed::portChanged);
    tagDepth = new TagDepth(channel, this::reconsider);
    targets =
        new TargetSelector(channel, ports, tagDepth, meterIds, tables.values(), feed, services);
    recorder = new SwitchRecorder(channel, ports, InstantSource.system());
    Stream.of(new RemovalReports(channel, this::target), services.journal(), recorder)
        .forEach(feed::subscribe);
    transactions =
        new PacketTransactions(
            channel,
            ports,
            tagDepth,
            this::target,
            services.conflicts(),
            services.backlog(),
            this::plan);
    handshakes =
        new SwitchHandshakes(channel, ports, services.registry(), services.host(), this::replan);
    events = new SwitchEvents(this, targets);
    plan = newPlan();
  }

  private BoundPlan newPlan() {
    return new BoundPlan(channel.id(), services.registry(), this::tables);
  }

  public SwitchRecorder recorder() {
    return recorder;
  }

  public ChangeFeed feed() {
    return feed;
  }

  public SwitchChannel channel() {
    return channel;
  }

  public Ports ports() {
    return ports;
  }

  public TagDepth tagDepth() {
    return tagDepth;
  }

  public Target target() {
    return targets.current();
  }

  /** The flat target, which holds no rules while it is not the {@link #target}. */
  public FlatTarget flat() {
    return targets.flat();
  }

  public PacketTransactions transactions() {
    return transactions;
  }

  public BoundPlan plan() {
    return plan;
  }

  public ModuleTables tables(ModuleState member) {
    ModuleTables found = tables.get(member);
    if (found == null) {
      found =
          new ModuleTables(
              member, channel, meterIds, services.limits().moduleRules(), services.budget(), feed);
      tables.put(member, found);
    }
    return found;
  }

  /** Empty tables that belong to no switch, and that nobody keeps. */
  public ModuleTables scratchTables(ModuleState member) {
    return new ModuleTables(
        member,
        channel,
        new MeterIds(),
        services.limits().moduleRules(),
        new MemoryBudget(Long.MAX_VALUE),
        ModuleTables.Listener.NONE);
  }

  /** The tables of a module, for filling with what an earlier run of the engine stored. */
  public ModuleTables storedTables(ModuleState member) {
    targets.markMetBefore();
    return tables(member);
  }

  public List<ModuleTables> allTables() {
    return List.copyOf(tables.values());
  }

  /** The switch's direct mode, if this module owns it. */
  public @Nullable DirectTarget ownedBy(ModuleTables candidate) {
    return targets.ownedBy(candidate);
  }

  /** The features of the connected switch. */
  public byte[] features(Version version, int xid) {
    return handshakes.features(version, xid);
  }

  public void connect(SwitchLink link) {
    channel.connect(link);
    ports.discover(link, this::introduce);
    replan();
  }

  /** Connects a switch that another engine has served until now. */
  public void takeOver(SwitchLink link, List<byte[]> portStatuses, TargetState mode) {
    channel.connect(link);
    ports.adopt(portStatuses);
    plan = newPlan();
    targets.succeed(plan, mode, services.registry()::member);
    introduce();
  }

  /** Disconnects a switch that stays up for the modules that follow it to another engine. */
  public void leave() {
    handshakes.whileLeaving(this::disconnect);
  }

  public void disconnect() {
    recorder.stop();
    channel.disconnect();
    targets.disconnected();
    tagDepth.expire();
    introduce();
  }

  public void take(byte[] message) {
    events.take(message);
    target().settle();
  }

  /** Follows a change of the specification or of some module's health. */
  public void replan() {
    plan = newPlan();
    if (channel.isConnected()) {
      targets.follow(plan);
    }
    introduce();
  }

  /** Derives every cached rule again, after a change that no plan or table shows. */
  public void reconsider() {
    target().reconsider();
    feed.planChanged();
  }

  private void introduce() {
    feed.planChanged();
    for (ModuleState member : services.registry().members()) {
      if (member.link() != null) {
        handshakes.update(tables(member));
      }
    }
    target().followSettings();
    allTables().forEach(it -> it.handshake().wake());
  }

  /** Repeats the features, to a backend's modules or else to its controller. */
  public void introduceAgain(Backend backend) {
    Version version = ModuleState.versionFor(backend, channel.version());
    if (!handshakes.canDescribe(version)) {
      return;
    }
    if (backend.modules().isEmpty()) {
      backend.controller().send(0, channel.id(), features(version, 0));
    }
    backend
        .modules()
        .forEach(link -> handshakes.repeat(tables(services.registry().member(link.name()))));
  }

  /** Deletes all that a module has on this switch. {@link #replan} must follow. */
  public void clear(ModuleState member) {
    ModuleTables cleared = tables.get(member);
    if (cleared != null) {
      cleared.clear();
      targets.tablesReplaced(cleared);
    }
  }

  /** Deletes the rules of a module that the specification has no use for, once no packet has. */
  public void dismiss(ModuleState member) {
    transactions.afterAll(
        () -> {
          ModuleTables dismissed = tables.get(member);
          if (dismissed == null || !services.registry().isStranger(member)) {
            return;
          }
          if (!dismissed.isEmpty()) {
            dismissed.clear();
            target().settle();
          }
          if (member.link() == null) {
            dismissed.handshake().revoke();
            tables.remove(member);
          }
          handshakes.update(dismissed);
        });
  }

  /** Does what has become due. Called ten times a second. */
  public void tick() {
    targets.tick();
    transactions.tick();
  }

  /** Returns whether nothing is lost if the core forgets this switch, and if so lets go of it. */
  public boolean forgetIfEmpty() {
    boolean empty =
        !channel.isConnected()
            && transactions.size() == 0
            && tables.values().stream().allMatch(ModuleTables::isEmpty);
    if (empty) {
      tables.values().forEach(it -> it.handshake().revoke());
    }
    return empty;
  }

  /** The number of rules in all modules' tables. */
  public int ruleCount() {
    int count = 0;
    for (ModuleTables each : tables.values()) {
      count += each.pipeline().size();
    }
    return count;
  }

  /** The status of the connected switch. */
  public SwitchStatus status() {
    return new SwitchStatus(
        channel.id(),
        channel.version(),
        Objects.requireNonNull(channel.link()).shim(),
        targets.direct() != null,
        plan.reachable(),
        ports.all().size(),
        ruleCount(),
        flat().size(),
        transactions.size(),
        flat().limitsReached());
  }
}
