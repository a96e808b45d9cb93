package org.netengine.caos.targets.flat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.SwitchError;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.log.ChangeListener;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.AuditSchedule;
import org.netengine.caos.targets.ConnectionState;
import org.netengine.caos.targets.InheritedRule;
import org.netengine.caos.targets.Silence;
import org.netengine.caos.targets.Target;
import org.netengine.caos.targets.TargetState;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ConflictLog;
import org.netengine.caos.vswitch.MeterIds;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.symbolic.Derivation;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;

/**
 * The composed rules of one switch. Together they say, for every packet that they take, what the
 * plan makes of the modules' tables. Changes are noted as they come, and reach the switch at {@link
 * #settle}.
 */
public final class FlatTarget implements Target {
  /** How long after a module's rule has gone a tree that was over its limit is tried again. */
  private static final long BEFORE_RETRY = Duration.ofSeconds(30).toNanos();

  private final SwitchChannel channel;
  private final Ports ports;
  private final ConnectionState connection;
  private final TagDepth tagDepth;
  private final CounterReader counters;
  private final RuleInstaller installer;
  private final MegaflowCache cache;
  private final ProactiveRules proactive;
  private final Refusals refusals;
  private final AuditSchedule audits;
  private final List<Runnable> whenCounted = new ArrayList<>();

  /** Null while the switch holds no composed rules. */
  private @Nullable Compilation compilation;

  private Set<Long> leftOver = Set.of();
  private boolean overLimit;
  private long retryAt = Long.MAX_VALUE;

  public FlatTarget(
      SwitchChannel channel,
      Ports ports,
      TagDepth tagDepth,
      MeterIds meterIds,
      ConnectionState connection,
      ConflictLog conflicts,
      ChangeListener feed,
      int cacheLimit,
      int proactiveLimit,
      Duration auditInterval) {
    this.channel = channel;
    this.ports = ports;
    this.connection = connection;
    this.tagDepth = tagDepth;
    counters = new CounterReader(channel, this::markUsed);
    installer = new RuleInstaller(channel, counters, meterIds);
    cache = new MegaflowCache(channel, installer, feed, cacheLimit);
    proactive = new ProactiveRules(channel, installer, conflicts);
    refusals = new Refusals(channel, installer, proactive, proactiveLimit, this::compile);
    audits = new AuditSchedule(channel, auditInterval);
  }

  private void markUsed(SwitchRule rule) {
    if (rule instanceof CachedRule cached) {
      cache.markUsed(cached);
    }
  }

  /** Runs what waits for counts now, as they will never come. */
  public void stopWaitingForCounts() {
    counters.stopWaiting();
  }

  @Override
  public void readCounters(Runnable then) {
    counters.refresh(then);
  }

  public int size() {
    return cache.rules().size() + proactive.rules().size();
  }

  /** The settings whose limits keep rules out of the switch now. */
  public List<String> limitsReached() {
    List<String> names = new ArrayList<>();
    if (cache.isFull()) {
      names.add("cacheLimit");
    }
    if (overLimit) {
      names.add("proactiveLimit");
    }
    return names;
  }

  /** From the highest priority down. */
  public List<ComposedRule> describe() {
    return Stream.concat(cache.rules().stream(), proactive.rules().stream())
        .sorted(Comparator.comparingInt(rule -> -rule.priority))
        .map(SwitchRule::describe)
        .toList();
  }

  /** The rule that takes this packet in the switch, unless that sends it to the core. */
  public Optional<ComposedRule> installedFor(Bits headers) {
    return Stream.concat(cache.rules().stream(), proactive.rules().stream())
        .filter(rule -> rule.match.matches(headers))
        .max(Comparator.comparingInt(rule -> rule.priority))
        .filter(rule -> !rule.instructions.equals(Effect.TO_CORE.instructions()))
        .map(SwitchRule::describe);
  }

  /** The silences on which the cached rule for this packet rests. */
  public List<Silence> silencesBehind(Bits headers) {
    return cache.rules().stream()
        .filter(rule -> rule.match.matches(headers))
        .flatMap(rule -> rule.silences.stream())
        .toList();
  }

  /** The rule that would be cached for this packet under some plan. */
  public Optional<ComposedRule> derivedFor(Bits headers, BoundPlan plan) {
    return cache.rehearse(headers, new Compilation(plan, ports, tagDepth));
  }

  /** Derives rules under this plan from now on, and brings the present ones in line with it. */
  public void follow(BoundPlan plan) {
    compilation = new Compilation(plan, ports, tagDepth);
    cache.doubtAll();
    compile();
  }

  @Override
  public void reconsider() {
    if (compilation != null) {
      follow(compilation.plan());
    }
  }

  @Override
  public void followSettings() {
    if (compilation != null) {
      boolean wanted =
          compilation.plan().holders().stream().anyMatch(ModuleTables::wantsExpiredPackets);
      connection.listenTo(wanted ? 1 << PacketIn.INVALID_TTL : 0);
    }
  }

  @Override
  public TargetState state() {
    return new TargetState(
        "",
        false,
        Stream.concat(cache.rules().stream(), proactive.rules().stream())
            .map(rule -> rule.export(channel.version()))
            .toList());
  }

  /** Begins to {@link #follow} a plan in a switch that holds the rules of its last owner. */
  public void succeed(
      BoundPlan plan, List<InheritedRule> rules, Function<String, ModuleState> members) {
    installer.succeed(
        rules,
        () -> {
          follow(plan);
          rules.stream()
              .filter(rule -> rule.priority() == CachedRule.PRIORITY)
              .forEach(rule -> offerAgain(rule, members));
        });
  }

  private void offerAgain(InheritedRule rule, Function<String, ModuleState> members) {
    List<Silence> silences = new ArrayList<>();
    for (InheritedRule.Silent silent : rule.silent()) {
      ModuleState member = members.apply(silent.module());
      silences.add(new Silence(member, member.generation(), silent.seen()));
    }
    offer(FlowMod.decode(rule.adding()).match().value(), silences);
  }

  /** Works out the standing rules from the start, if some module installs rules unasked. */
  public void compile() {
    retryAt = Long.MAX_VALUE;
    if (compilation != null && refusals.limit() > 0 && compilation.plan().hasProactiveRules()) {
      proactive.compile(compilation, refusals.limit(), refusals.refusedMasks());
    } else {
      proactive.withdraw();
    }
    settle();
  }

  /** Deletes every rule, and derives no more until there is a plan again. */
  public void stop() {
    compilation = null;
    refusals.reset();
    List.copyOf(cache.rules()).forEach(cache::delete);
    compile();
  }

  /** Installs the rule for a packet and those like it, if nobody need be asked about them. */
  @Override
  public void offer(Bits headers, List<Silence> silences) {
    if (compilation != null && !(silences.isEmpty() && proactive.decide(headers))) {
      cache.offer(headers, silences, compilation);
    }
  }

  /** The matches of the cached rules that rest on some module's having said nothing. */
  public List<Match> abstentions() {
    return cache.rules().stream().filter(it -> !it.silences.isEmpty()).map(it -> it.match).toList();
  }

  @Override
  public void forgetSilencesOf(ModuleState member) {
    cache.rules().stream()
        .filter(rule -> rule.silences.stream().anyMatch(it -> it.member().equals(member)))
        .toList()
        .forEach(cache::delete);
  }

  /** Takes in the switch's report that one of the core's rules is gone. */
  public void reportedRemoved(FlowRemoved report) {
    SwitchRule rule = counters.removed(report);
    if (rule instanceof CachedRule cached) {
      cache.forget(cached);
    } else if (rule != null) {
      // Somebody else has deleted it, and perhaps more, which must go back from the top down.
      audits.hurry();
      audit();
    }
  }

  /** The switch refused a command on this rule. Its packets go through the core instead. */
  public void refused(long cookie, SwitchError error) {
    SwitchRule rule = counters.find(cookie);
    if (rule instanceof CachedRule cached) {
      if (error.isAboutMeter()) {
        installer.restoreMeter(cached);
      }
      cache.delete(cached);
    } else {
      refusals.refused(rule, error);
    }
  }

  /** Whether a packet whose TTL ran out in this rule has been neither changed nor sent by it. */
  public boolean expiresUntouched(long cookie) {
    SwitchRule rule = counters.find(cookie);
    return rule != null && Effect.expiresUntouched(rule.instructions.apply());
  }

  @Override
  public void audit() {
    boolean lostRules = audits.isUrgent();
    if (compilation == null || !audits.begin(size())) {
      return;
    }
    FlatAudit audit = new FlatAudit(channel, installer, counters, proactive.rules(), leftOver);
    channel.readRules(
        Match.ALL,
        audit::see,
        whole -> {
          audits.end();
          leftOver = audit.leftOver();
          if (compilation != null && channel.isConnected()) {
            audit.repair(whole);
            if (lostRules && !whole) {
              proactive.withdraw();
              settle();
              compile();
            }
          }
        });
  }

  @Override
  public void added(ModuleTables tables, Rule rule) {
    FlowTable table = tables.pipeline().table(rule.table());
    cache.ruleAdded(table, rule);
    CellTree tree = proactive.tree();
    if (tree != null) {
      tree.ruleAdded(table, rule);
    }
  }

  @Override
  public void resetting(ModuleTables tables, Rule rule) {
    counters.discardUnread(rule);
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    modified(tables, rule);
  }

  @Override
  public void modified(ModuleTables tables, Rule rule) {
    FlowTable table = tables.pipeline().table(rule.table());
    cache.ruleChanged(table, rule);
    CellTree tree = proactive.tree();
    if (tree != null) {
      tree.ruleChanged(table, rule);
      retryAt = tree.isOverLimit() ? Math.min(retryAt, channel.now() + BEFORE_RETRY) : retryAt;
    }
  }

  /**
   * Runs a task after the next {@link #settle}, once the rules that this changes have been counted.
   */
  @Override
  public void whenCounted(Runnable task) {
    whenCounted.add(task);
  }

  @Override
  public void groupChanged(ModuleTables tables, int id) {
    changed(new Derivation.GroupKey(tables.pipeline().groups(), id));
  }

  @Override
  public void portChanged(int number) {
    changed(new Derivation.PortKey(number));
  }

  private void changed(Record dependency) {
    cache.changed(dependency);
    CellTree tree = proactive.tree();
    if (tree != null) {
      tree.changed(dependency);
    }
  }

  @Override
  public void settle() {
    if (whenCounted.isEmpty()) {
      update();
    } else {
      List<Runnable> tasks = List.copyOf(whenCounted);
      whenCounted.clear();
      installer.thenWhenCounted(this::update, () -> tasks.forEach(Runnable::run));
    }
  }

  private void update() {
    if (!proactive.settle()) {
      refusals.retreat();
    }
    CellTree tree = proactive.tree();
    boolean wasOverLimit = overLimit;
    overLimit = tree != null && tree.isOverLimit();
    if (overLimit && !wasOverLimit) {
      channel.report(
          "proactive_limit",
          () ->
              "the modules' tables take more than the "
                  + refusals.limit()
                  + " standing rules allowed (proactiveLimit), so some flows start in the engine");
    }
    if (compilation != null) {
      cache.settle(compilation);
      tagDepth.probeIfRequired();
    }
  }

  @Override
  public void expire(List<ModuleTables> all) {
    long countedUntil = counters.tick(all.stream().anyMatch(it -> it.pipeline().hasIdleRules()));
    all.forEach(it -> it.pipeline().expire(channel.now(), countedUntil));
    if (retryAt <= channel.now()) {
      compile();
    }
    settle();
  }
}
