package org.netengine.caos.cache;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Policies;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.GroupTable;
import org.netengine.flow.table.Rule;

/**
 * The composed rules of one switch. Each says, for every packet that it matches, what the plan
 * makes of the modules' tables. Changes are noted as they come, and reach the switch at {@link
 * #settle}.
 */
public final class RuleCache {
  /** For this long after a rule is sent, the packets that it should take may still come. */
  private static final long IN_TRANSIT = Duration.ofSeconds(1).toNanos();

  private final SwitchChannel channel;
  private final Ports ports;
  private final Policies policies;
  private final int limit;
  private final Counters counters;
  private final Dependencies dependencies = new Dependencies();

  /** The rule that was used longest ago comes first. */
  private final Map<Match, CachedRule> rules = new LinkedHashMap<>(16, 0.75f, true);

  private final Set<CachedRule> doubtful = new LinkedHashSet<>();
  private final List<Runnable> afterSettling = new ArrayList<>();

  /** Null while the switch holds no composed rules. */
  private @Nullable Plan plan;

  /** Starts at random, so that a rule left by an earlier run is not taken for one of this. */
  private long lastCookie = 2 + (new SplittableRandom().nextLong() >>> 20);

  public RuleCache(SwitchChannel channel, Ports ports, Policies policies, int limit) {
    this.channel = channel;
    this.ports = ports;
    this.policies = policies;
    this.limit = limit;
    counters = new Counters(channel, rule -> rules.get(rule.match));
  }

  public Counters counters() {
    return counters;
  }

  public int size() {
    return rules.size();
  }

  public List<ComposedRule> describe() {
    return rules.values().stream().map(CachedRule::describe).toList();
  }

  /** Derives rules under this plan from now on, and brings the present ones in line with it. */
  public void follow(Plan next) {
    plan = next;
    doubtful.addAll(rules.values());
    settle();
  }

  /** Deletes every rule, and derives no more until there is a plan again. */
  public void stop() {
    plan = null;
    List.copyOf(rules.values()).forEach(this::delete);
  }

  /** Installs the rule for a packet and those like it, if nobody need be asked about them. */
  public void offer(Bits headers, List<Silence> silences) {
    Recipe recipe = limit == 0 ? null : derive(headers, silences);
    Match match =
        recipe == null ? null : MatchCodec.around(headers, recipe.needed(), channel.version());
    if (recipe == null || match == null || wouldTakeFragments(match)) {
      return;
    }
    CachedRule present = rules.get(match);
    if (present != null && channel.now() - present.installedAt < IN_TRANSIT) {
      return;
    }
    if (present != null || rules.size() >= limit) {
      delete(present != null ? present : rules.values().iterator().next());
    }
    CachedRule rule =
        new CachedRule(match, silences, recipe, CoreRules.cookie(++lastCookie), channel.now());
    if (send(rule, FlowMod.Command.ADD)) {
      rules.put(match, rule);
      dependencies.add(rule, recipe.derivation());
      counters.add(rule.tally);
    }
  }

  /**
   * Open vSwitch matches every IP fragment as if its ports were 0, even a first one, whose real
   * ports the modules must get to see.
   */
  private static boolean wouldTakeFragments(Match match) {
    Bits value = match.value();
    // UDP and SCTP have their ports in the same places as TCP.
    return !value.touches(Field.TCP_SRC)
        && !value.touches(Field.TCP_DST)
        && (match.mask().touches(Field.TCP_SRC) || match.mask().touches(Field.TCP_DST))
        && (Layer.TCP.isIn(value) || Layer.UDP.isIn(value) || Layer.SCTP.isIn(value));
  }

  private @Nullable Recipe derive(Bits headers, List<Silence> silences) {
    if (plan == null) {
      return null;
    }
    return Recipe.of(
        Derivation.of(headers, silences, plan, policies, ports), headers, channel.version());
  }

  private boolean send(CachedRule rule, FlowMod.Command command) {
    try {
      channel.send(rule.command(command));
      return true;
    } catch (OpenFlowException e) {
      channel.report("rule_not_cached", () -> rule.match + ": " + e.getMessage());
      return false;
    }
  }

  private void delete(CachedRule rule) {
    send(rule, FlowMod.Command.DELETE_STRICT);
    forget(rule);
    counters.awaitLastCounts(rule.tally);
  }

  private void forget(CachedRule rule) {
    rules.remove(rule.match);
    doubtful.remove(rule);
    dependencies.remove(rule);
  }

  /** Takes in the switch's report that one of the core's rules is gone. */
  public void removed(FlowRemoved report) {
    CachedRule rule = counters.removed(report);
    if (rule != null) {
      forget(rule);
    }
  }

  /** The switch refused a command on this rule. Its packets go through the core instead. */
  public void refused(long cookie) {
    CachedRule rule = counters.find(cookie);
    if (rule != null) {
      delete(rule);
    }
  }

  public void ruleAdded(FlowTable table, Rule added) {
    dependencies.forEachLookup(
        table,
        added.match(),
        lookup -> {
          if (lookup.found == null || added.outranks(lookup.found)) {
            doubtful.add(lookup.owner);
          }
        });
  }

  /**
   * A module's rule was modified or removed.
   *
   * @param whenCounted runs once the rule has been credited with all the packets that it took
   */
  public void ruleChanged(FlowTable table, Rule changed, @Nullable Runnable whenCounted) {
    List<Tally> tallies = new ArrayList<>(0);
    dependencies.forEachLookup(
        table,
        changed.match(),
        lookup -> {
          if (changed.equals(lookup.found)) {
            doubtful.add(lookup.owner);
            tallies.add(lookup.owner.tally);
          }
        });
    if (whenCounted != null) {
      afterSettling.add(() -> whenAllSettled(tallies, whenCounted));
    }
  }

  private static void whenAllSettled(List<Tally> tallies, Runnable task) {
    int[] missing = {tallies.size() + 1};
    Runnable arrive =
        () -> {
          if (--missing[0] == 0) {
            task.run();
          }
        };
    tallies.forEach(tally -> tally.whenSettled(arrive));
    arrive.run();
  }

  public void groupChanged(GroupTable groups, int id) {
    doubtful.addAll(dependencies.on(new Derivation.GroupKey(groups, id)));
  }

  public void portChanged(int number) {
    doubtful.addAll(dependencies.on(new Derivation.PortKey(number)));
  }

  /** Modifies or deletes the rules that the changes have made wrong. The others stay. */
  public void settle() {
    while (!doubtful.isEmpty()) {
      CachedRule rule = doubtful.iterator().next();
      doubtful.remove(rule);
      revalidate(rule);
    }
    if (!afterSettling.isEmpty()) {
      List<Runnable> tasks = List.copyOf(afterSettling);
      afterSettling.clear();
      tasks.forEach(Runnable::run);
    }
  }

  private void revalidate(CachedRule rule) {
    Bits headers = rule.match.value();
    Recipe recipe = derive(headers, rule.silences);
    Match needed =
        recipe == null ? null : MatchCodec.around(headers, recipe.needed(), channel.version());
    if (recipe == null || needed == null || !needed.contains(rule.match)) {
      delete(rule);
      return;
    }
    dependencies.remove(rule);
    dependencies.add(rule, recipe.derivation());
    if (!rule.tally.credits(recipe.derivation().counters())) {
      counters.reassign(rule, recipe.derivation().counters());
    }
    rule.decidedBy = recipe.decidedBy();
    if (!recipe.instructions().equals(rule.instructions)) {
      rule.instructions = recipe.instructions();
      if (!send(rule, FlowMod.Command.MODIFY_STRICT)) {
        delete(rule);
      }
    }
  }
}
