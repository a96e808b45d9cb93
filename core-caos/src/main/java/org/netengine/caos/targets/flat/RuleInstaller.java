package org.netengine.caos.targets.flat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.InheritedRule;
import org.netengine.caos.vswitch.MeterIds;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.table.Canonical;

/** Adds, changes and deletes the core's rules in a switch, and keeps their counts in order. */
final class RuleInstaller {
  private final SwitchChannel channel;
  private final CounterReader counters;

  private final Canonical<Instructions> instructions = new Canonical<>();

  /**
   * Collects the counters of the rules that are changed or deleted, while somebody waits for them.
   */
  private @Nullable List<RuleCounter> unsettled;

  /** The rules of an earlier owner that nothing has taken the place of yet. */
  private final Map<ByteBuffer, InheritedRule> inheritedRules = new HashMap<>();

  private final MeterIds meterIds;
  private int edition;

  RuleInstaller(SwitchChannel channel, CounterReader counters, MeterIds meterIds) {
    this.meterIds = meterIds;
    this.channel = channel;
    this.counters = counters;
  }

  /** Returns a number that the rules sent from now on have at least, and the earlier ones lack. */
  int nextEdition() {
    return ++edition;
  }

  /** Sends a rule again that the switch has lost or holds in another form. */
  void restore(SwitchRule rule, boolean lost) {
    if (lost) {
      rule.ruleCounter.restart();
    }
    restoreMeter(rule);
    send(rule, FlowMod.Command.ADD);
  }

  /** Sends a rule again, and hands a refusal to the handler rather than to {@link FlatTarget}. */
  void retry(SwitchRule rule, ReplyHandler refusal) {
    restoreMeter(rule);
    rule.edition = edition;
    channel.command(rule.command(FlowMod.Command.ADD).encode(channel.version(), 0), refusal);
  }

  /** Whoever deletes a meter deletes its rules with it. */
  void restoreMeter(SwitchRule rule) {
    meterIds.restore(rule.instructions.meter(), channel);
  }

  /** Has a rule whose actions the switch refuses send its packets to the core instead. */
  void divert(SwitchRule rule, ReplyHandler refusal) {
    rule.refused = rule.instructions;
    rule.instructions = Effect.TO_CORE.instructions();
    counters.reassign(rule, List.of());
    retry(rule, refusal);
  }

  /** Returns false if the switch's version cannot express the rule, say for a port's number. */
  boolean add(SwitchRule rule) {
    rule.instructions = instructions.of(rule.instructions);
    if (!inheritedRules.isEmpty() && inherits(rule)) {
      return true;
    }
    counters.add(rule.ruleCounter);
    boolean sent = send(rule, FlowMod.Command.ADD);
    if (!sent) {
      counters.forget(rule.ruleCounter);
    }
    return sent;
  }

  /**
   * Derives the rules anew in a switch that holds these. Those that come out the same stay as they
   * are, and the others are deleted last, from the bottom up, so that no packet meets a gap.
   */
  void succeed(List<InheritedRule> rules, Runnable derive) {
    rules.forEach(rule -> inheritedRules.put(ByteBuffer.wrap(rule.deleting()), rule));
    derive.run();
    if (!inheritedRules.isEmpty()) {
      channel.barrier();
    }
    inheritedRules.values().stream()
        .sorted(Comparator.comparingInt(InheritedRule::priority))
        .forEach(rule -> channel.send(rule.deleting()));
    inheritedRules.clear();
  }

  /** A meter gets a new id in the switch, and its rules go with the old one. */
  private boolean inherits(SwitchRule rule) {
    try {
      InheritedRule old = inheritedRules.remove(ByteBuffer.wrap(rule.place(channel.version())));
      if (old == null || rule.instructions.meter() != 0) {
        return false;
      }
      rule.ruleCounter.cookie = FlowMod.cookieOf(old.adding());
      if (!Arrays.equals(
          old.adding(), rule.command(FlowMod.Command.ADD).encode(channel.version(), 0))) {
        return false;
      }
      counters.inherit(rule.ruleCounter, old);
      return true;
    } catch (OpenFlowException e) {
      return false;
    }
  }

  /** Makes a rule do something else, or count for others. Returns false as {@link #add} does. */
  boolean update(SwitchRule rule, Effect effect) {
    if (effect.instructions().equals(rule.refused)) {
      return true;
    }
    rule.refused = null;
    if (!rule.ruleCounter.credits(effect.counters())) {
      counters.reassign(rule, effect.counters());
      note(rule);
    }
    rule.decidedBy = effect.decidedBy();
    if (effect.instructions().equals(rule.instructions)) {
      return true;
    }
    rule.instructions = effect.instructions();
    return send(rule, FlowMod.Command.MODIFY_STRICT);
  }

  void delete(SwitchRule rule) {
    send(rule, FlowMod.Command.DELETE_STRICT);
    counters.awaitLastCounts(rule.ruleCounter);
    note(rule);
  }

  private boolean send(SwitchRule rule, FlowMod.Command command) {
    rule.edition = edition;
    try {
      channel.send(rule.command(command));
      return true;
    } catch (OpenFlowException e) {
      channel.report("rule_not_installed", () -> rule.match + ": " + e.getMessage());
      return false;
    }
  }

  private void note(SwitchRule rule) {
    if (unsettled != null) {
      unsettled.add(rule.ruleCounter);
    }
  }

  /**
   * Makes changes, and runs a task once the packets of the rules that they touch have been counted.
   */
  void thenWhenCounted(Runnable changes, Runnable task) {
    List<RuleCounter> ruleCounters = new ArrayList<>();
    unsettled = ruleCounters;
    try {
      changes.run();
    } finally {
      unsettled = null;
    }
    int[] missing = {ruleCounters.size() + 1};
    Runnable arrive =
        () -> {
          if (--missing[0] == 0) {
            task.run();
          }
        };
    ruleCounters.forEach(ruleCounter -> ruleCounter.whenSettled(arrive));
    arrive.run();
  }
}
