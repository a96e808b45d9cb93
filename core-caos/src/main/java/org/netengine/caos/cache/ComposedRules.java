package org.netengine.caos.cache;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.caos.link.AuditSchedule;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.SwitchError;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Policies;
import org.netengine.caos.tables.MeterIds;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.GroupTable;
import org.netengine.flow.table.Rule;

/**
 * The composed rules of one switch. Together they say, for every packet that they take, what the
 * plan makes of the modules' tables. Changes are noted as they come, and reach the switch at {@link
 * #settle}.
 */
public final class ComposedRules {
  /** How long after a module's rule has gone a tree that was over its limit is tried again. */
  private static final long BEFORE_RETRY = Duration.ofSeconds(30).toNanos();

  private final SwitchChannel channel;
  private final Ports ports;
  private final Policies policies;
  private final TagDepth tagDepth;
  private final Counters counters;
  private final Installer installer;
  private final RuleCache cache;
  private final StandingRules standing;
  private final Refusals refusals;
  private final AuditSchedule audits;
  private final List<Runnable> whenCounted = new ArrayList<>();

  /** Null while the switch holds no composed rules. */
  private @Nullable Setting setting;

  private Set<Long> leftOver = Set.of();
  private boolean overLimit;
  private long retryAt = Long.MAX_VALUE;

  public ComposedRules(
      SwitchChannel channel,
      Ports ports,
      TagDepth tagDepth,
      MeterIds meterIds,
      Policies policies,
      int cacheLimit,
      int proactiveLimit,
      Duration auditInterval) {
    this.channel = channel;
    this.ports = ports;
    this.policies = policies;
    this.tagDepth = tagDepth;
    counters = new Counters(channel, this::markUsed);
    installer = new Installer(channel, counters, meterIds);
    cache = new RuleCache(channel, installer, cacheLimit);
    standing = new StandingRules(channel, installer);
    refusals = new Refusals(channel, installer, standing, proactiveLimit, this::compile);
    audits = new AuditSchedule(channel, auditInterval);
  }

  private void markUsed(SwitchRule rule) {
    if (rule instanceof CachedRule cached) {
      cache.markUsed(cached);
    }
  }

  public Counters counters() {
    return counters;
  }

  public int size() {
    return cache.rules().size() + standing.rules().size();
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
    return Stream.concat(cache.rules().stream(), standing.rules().stream())
        .sorted(Comparator.comparingInt(rule -> -rule.priority))
        .map(SwitchRule::describe)
        .toList();
  }

  /** The rule that takes this packet in the switch, unless that sends it to the core. */
  public Optional<ComposedRule> installedFor(Bits headers) {
    return Stream.concat(cache.rules().stream(), standing.rules().stream())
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
  public Optional<ComposedRule> derivedFor(Bits headers, Plan plan) {
    return cache.rehearse(headers, new Setting(plan, policies, ports, tagDepth));
  }

  /** Derives rules under this plan from now on, and brings the present ones in line with it. */
  public void follow(Plan plan) {
    setting = new Setting(plan, policies, ports, tagDepth);
    cache.doubtAll();
    compile();
  }

  /** The rules in the switch, for its next owner. */
  public List<Legacy> legacies() {
    return Stream.concat(cache.rules().stream(), standing.rules().stream())
        .map(rule -> Legacy.of(rule, channel.version()))
        .toList();
  }

  /** Begins to {@link #follow} a plan in a switch that holds the rules of its last owner. */
  public void succeed(Plan plan, List<Legacy> rules, Function<String, Member> members) {
    installer.succeed(
        rules,
        () -> {
          follow(plan);
          rules.stream()
              .filter(rule -> rule.priority() == CachedRule.PRIORITY)
              .forEach(rule -> offerAgain(rule, members));
        });
  }

  private void offerAgain(Legacy rule, Function<String, Member> members) {
    List<Silence> silences = new ArrayList<>();
    for (Legacy.Silent silent : rule.silent()) {
      Member member = members.apply(silent.module());
      silences.add(new Silence(member, member.generation(), silent.seen()));
    }
    offer(FlowMod.decode(rule.adding()).match().value(), silences);
  }

  /** Works out the standing rules from the start, if some module installs rules unasked. */
  public void compile() {
    retryAt = Long.MAX_VALUE;
    if (setting != null && refusals.limit() > 0 && setting.plan().hasProactiveRules()) {
      standing.compile(setting, refusals.limit(), refusals.refusedMasks());
    } else {
      standing.withdraw();
    }
    settle();
  }

  /** Deletes every rule, and derives no more until there is a plan again. */
  public void stop() {
    setting = null;
    refusals.reset();
    List.copyOf(cache.rules()).forEach(cache::delete);
    compile();
  }

  /** Installs the rule for a packet and those like it, if nobody need be asked about them. */
  public void offer(Bits headers, List<Silence> silences) {
    if (setting != null && !(silences.isEmpty() && standing.decide(headers))) {
      cache.offer(headers, silences, setting);
    }
  }

  /** The matches of the cached rules that rest on some module's having said nothing. */
  public List<Match> abstentions() {
    return cache.rules().stream().filter(it -> !it.silences.isEmpty()).map(it -> it.match).toList();
  }

  /** Tells the one listener of each such match that comes (true) or goes. */
  public void watchAbstentions(BiConsumer<Match, Boolean> listener) {
    cache.abstentions = listener;
  }

  /** Deletes the cached rules that rest on a module's having said nothing. */
  public void forgetSilencesOf(Member member) {
    cache.rules().stream()
        .filter(rule -> rule.silences.stream().anyMatch(it -> it.member().equals(member)))
        .toList()
        .forEach(cache::delete);
  }

  /** Takes in the switch's report that one of the core's rules is gone. */
  public void removed(FlowRemoved report) {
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

  /** Repairs what somebody else has changed in the switch, if it is time to look. */
  public void audit() {
    boolean lostRules = audits.isUrgent();
    if (setting == null || !audits.begin(size())) {
      return;
    }
    ComposedAudit audit =
        new ComposedAudit(channel, installer, counters, standing.rules(), leftOver);
    channel.readRules(
        Match.ALL,
        audit::see,
        whole -> {
          audits.end();
          leftOver = audit.leftOver();
          if (setting != null && channel.isConnected()) {
            audit.repair(whole);
            if (lostRules && !whole) {
              standing.withdraw();
              settle();
              compile();
            }
          }
        });
  }

  public void ruleAdded(FlowTable table, Rule rule) {
    cache.ruleAdded(table, rule);
    CellTree tree = standing.tree();
    if (tree != null) {
      tree.ruleAdded(table, rule);
    }
  }

  /** A module's rule was modified or removed. */
  public void ruleChanged(FlowTable table, Rule rule) {
    cache.ruleChanged(table, rule);
    CellTree tree = standing.tree();
    if (tree != null) {
      tree.ruleChanged(table, rule);
      retryAt = tree.isOverLimit() ? Math.min(retryAt, channel.now() + BEFORE_RETRY) : retryAt;
    }
  }

  /**
   * Runs a task after the next {@link #settle}, once the rules that this changes have been counted.
   */
  public void whenCounted(Runnable task) {
    whenCounted.add(task);
  }

  public void groupChanged(GroupTable groups, int id) {
    changed(new Derivation.GroupKey(groups, id));
  }

  public void portChanged(int number) {
    changed(new Derivation.PortKey(number));
  }

  private void changed(Record dependency) {
    cache.changed(dependency);
    CellTree tree = standing.tree();
    if (tree != null) {
      tree.changed(dependency);
    }
  }

  /** Sends the switch what the changes call for. */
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
    if (!standing.settle()) {
      refusals.retreat();
    }
    CellTree tree = standing.tree();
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
    if (setting != null) {
      cache.settle(setting);
      tagDepth.probeIfRequired();
    }
  }

  /** Does what has become due. */
  public void tick() {
    if (retryAt <= channel.now()) {
      compile();
    }
    settle();
  }
}
