package org.netengine.caos.datapath;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.network.Backend;
import org.netengine.api.network.SwitchLink;
import org.netengine.caos.cache.ComposedRules;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Stage;
import org.netengine.caos.replica.Feed;
import org.netengine.caos.share.Handover;
import org.netengine.caos.share.Recording;
import org.netengine.caos.tables.MemoryBudget;
import org.netengine.caos.tables.MeterIds;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.transaction.Transactions;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** Everything that the core knows of one switch. No other switch shares any of it. */
public final class Datapath {
  private final Services services;
  private final SwitchChannel channel;
  private final Ports ports;
  private final TagDepth tagDepth;
  private final ComposedRules cache;
  private final Transactions transactions;
  private final MeterIds meterIds = new MeterIds();
  private final Map<Member, ModuleTables> tables = new LinkedHashMap<>();
  private final Feed feed = new Feed();
  private final Recording recording;
  private final Modes modes;
  private final TableChanges changes;
  private final Introductions introductions;
  private final SwitchEvents events;
  private Plan plan;

  public Datapath(DatapathId id, Services services) {
    this.services = services;
    channel =
        new SwitchChannel(
            id, services.router(), services.loop(), services.incidents(), services.screen());
    ports = new Ports(channel, this::portChanged);
    tagDepth = new TagDepth(channel, this::reconsider);
    cache =
        new ComposedRules(
            channel,
            ports,
            tagDepth,
            meterIds,
            services.policies(),
            services.limits().composedRules(),
            services.limits().proactiveRules(),
            services.limits().auditInterval());
    recording = new Recording(channel, ports, InstantSource.system());
    cache.watchAbstentions(this::abstention);
    transactions =
        new Transactions(
            channel, ports, tagDepth, cache, services.policies(), services.backlog(), this::plan);
    modes = new Modes(channel, cache, meterIds, tables.values(), services.limits().auditInterval());
    changes = new TableChanges(channel, cache, modes);
    introductions =
        new Introductions(channel, ports, services.roster(), services.host(), this::replan);
    events = new SwitchEvents(this, modes);
    plan = newPlan();
  }

  private Plan newPlan() {
    return new Plan(new Stage(channel.id(), services.roster(), this::tables));
  }

  private void portChanged(int number) {
    cache.portChanged(number);
    feed.invalidate();
    recording.portChanged();
  }

  private void abstention(Match match, boolean cached) {
    feed.abstention(match, cached);
    recording.abstention(match, cached);
  }

  public Recording recording() {
    return recording;
  }

  public Feed feed() {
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

  public ComposedRules cache() {
    return cache;
  }

  public Transactions transactions() {
    return transactions;
  }

  public Plan plan() {
    return plan;
  }

  public ModuleTables tables(Member member) {
    ModuleTables found = tables.get(member);
    if (found == null) {
      found =
          new ModuleTables(
              member,
              channel,
              meterIds,
              services.limits().moduleRules(),
              services.budget(),
              List.of(changes, services.journal(), feed, recording));
      tables.put(member, found);
    }
    return found;
  }

  /** Empty tables that belong to no switch, and that nobody keeps. */
  public ModuleTables scratchTables(Member member) {
    return new ModuleTables(
        member,
        channel,
        new MeterIds(),
        services.limits().moduleRules(),
        new MemoryBudget(Long.MAX_VALUE),
        List.of());
  }

  /** The tables of a module, for filling with what an earlier run of the engine stored. */
  public ModuleTables storedTables(Member member) {
    modes.markMetBefore();
    return tables(member);
  }

  public List<ModuleTables> allTables() {
    return List.copyOf(tables.values());
  }

  /** The switch's direct mode, if this module owns it. */
  public @Nullable DirectMode ownedBy(ModuleTables candidate) {
    return modes.ownedBy(candidate);
  }

  /** The features of the connected switch. */
  public byte[] features(Version version, int xid) {
    return introductions.features(version, xid);
  }

  public void connect(SwitchLink link) {
    channel.connect(link);
    ports.discover(link, this::introduce);
    replan();
  }

  /** Connects a switch that another engine has served until now. */
  public void takeOver(SwitchLink link, List<byte[]> portStatuses, Handover.Mode mode) {
    channel.connect(link);
    ports.adopt(portStatuses);
    plan = newPlan();
    modes.succeed(plan, mode, services.roster()::member);
    introduce();
  }

  public Handover.Mode mode() {
    return modes.describe();
  }

  /** Disconnects a switch that stays up for the modules that follow it to another engine. */
  public void leave() {
    introductions.whileLeaving(this::disconnect);
  }

  public void disconnect() {
    recording.stop();
    channel.disconnect();
    modes.disconnected();
    tagDepth.expire();
    introduce();
  }

  public void take(byte[] message) {
    events.take(message);
    cache.settle();
  }

  /** Follows a change of the specification or of some module's health. */
  public void replan() {
    plan = newPlan();
    if (channel.isConnected()) {
      modes.follow(plan);
    }
    introduce();
  }

  /** Follows a change of the events that some module wants. */
  public void followSettings() {
    modes.followSettings();
  }

  /** Derives every cached rule again, after a change that no plan or table shows. */
  public void reconsider() {
    modes.reconsider();
    feed.invalidate();
  }

  private void introduce() {
    feed.invalidate();
    for (Member member : services.roster().members()) {
      if (member.link() != null) {
        introductions.update(tables(member));
      }
    }
    modes.followSettings();
    allTables().forEach(it -> it.introduction().wake());
  }

  /** Repeats the features, to a backend's modules or else to its controller. */
  public void introduceAgain(Backend backend) {
    Version version = Member.versionFor(backend, channel.version());
    if (!introductions.canDescribe(version)) {
      return;
    }
    if (backend.modules().isEmpty()) {
      backend.controller().send(0, channel.id(), features(version, 0));
    }
    backend
        .modules()
        .forEach(link -> introductions.repeat(tables(services.roster().member(link.name()))));
  }

  /** Deletes all that a module has on this switch. {@link #replan} must follow. */
  public void clear(Member member) {
    ModuleTables cleared = tables.get(member);
    if (cleared != null) {
      cleared.clear();
      modes.tablesReplaced(cleared);
    }
  }

  /** Deletes the rules of a module that the specification has no use for, once no packet has. */
  public void dismiss(Member member) {
    transactions.afterAll(
        () -> {
          ModuleTables dismissed = tables.get(member);
          if (dismissed == null || !services.roster().isStranger(member)) {
            return;
          }
          if (!dismissed.isEmpty()) {
            dismissed.clear();
            cache.settle();
          }
          if (member.link() == null) {
            dismissed.introduction().revoke();
            tables.remove(member);
          }
          introductions.update(dismissed);
        });
  }

  /**
   * Brings the counters of all rules up to date, as far as the switch answers, and runs the task.
   */
  public void readCounters(Runnable then) {
    DirectMode direct = modes.direct();
    if (direct == null) {
      cache.counters().refresh(then);
    } else {
      channel.readRules(Match.ALL, direct::noteAlive, whole -> then.run());
    }
  }

  /** Does what has become due. Called ten times a second. */
  public void tick() {
    boolean needed = tables.values().stream().anyMatch(it -> it.pipeline().hasIdleRules());
    long countedUntil = cache.counters().tick(needed);
    for (ModuleTables each : allTables()) {
      DirectMode direct = ownedBy(each);
      each.pipeline().expire(channel.now(), direct == null ? countedUntil : direct.tick());
    }
    cache.tick();
    transactions.tick();
    modes.audit();
  }

  /** Returns whether nothing is lost if the core forgets this switch, and if so lets go of it. */
  public boolean forgetIfEmpty() {
    boolean empty =
        !channel.isConnected()
            && transactions.size() == 0
            && tables.values().stream().allMatch(ModuleTables::isEmpty);
    if (empty) {
      tables.values().forEach(it -> it.introduction().revoke());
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
        modes.direct() != null,
        plan.reachable(),
        ports.all().size(),
        ruleCount(),
        cache.size(),
        transactions.size(),
        cache.limitsReached());
  }
}
