package org.netengine.caos.targets.flat;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.SwitchError;
import org.netengine.flow.match.Bits;

/**
 * Deals with the standing rules that a switch refuses. Each leaves a gap through which its packets
 * would meet the rules beneath, so it is closed at once, at the least cost to the others.
 */
final class Refusals {
  private final SwitchChannel channel;
  private final RuleInstaller installer;
  private final ProactiveRules proactive;
  private final int configuredLimit;
  private final Runnable recompile;
  private final List<Bits> refusedMasks = new ArrayList<>();
  private int limit;

  /** While the errors of a full table are being counted: how many rules did get in. */
  private int accepted = -1;

  Refusals(
      SwitchChannel channel,
      RuleInstaller installer,
      ProactiveRules proactive,
      int limit,
      Runnable recompile) {
    this.channel = channel;
    this.installer = installer;
    this.proactive = proactive;
    this.recompile = recompile;
    this.limit = limit;
    configuredLimit = limit;
  }

  /** How many standing rules there may be now. */
  int limit() {
    return accepted < 0 ? limit : 0;
  }

  /** The sets of bits that the switch cannot match together. */
  List<Bits> refusedMasks() {
    return List.copyOf(refusedMasks);
  }

  /** Forgets what the switch has refused. */
  void reset() {
    limit = configuredLimit;
    refusedMasks.clear();
  }

  /** The rule is null if it has been deleted since. */
  void refused(@Nullable SwitchRule rule, SwitchError error) {
    if (rule == null) {
      accepted -= accepted > 0 && error.isTableFull() ? 1 : 0;
    } else if (error.isTableFull()) {
      shrink();
    } else if (error.isAboutMatch()
        || (rule.refused == null && rule.instructions.equals(Effect.TO_CORE.instructions()))) {
      avoidMask(rule);
    } else if (rule.refused == null && error.isAboutMeter()) {
      installer.retry(rule, again -> divert(rule));
    } else {
      divert(rule);
    }
  }

  private void divert(SwitchRule rule) {
    if (rule.refused != null || rule.ruleCounter.rule == null) {
      return;
    }
    channel.report(
        "rule_not_installed",
        () -> "it refuses " + rule.instructions + ", so the engine handles " + rule.match);
    installer.divert(
        rule,
        again -> {
          if (rule.ruleCounter.rule != null) {
            if (SwitchError.decode(again).isTableFull()) {
              shrink();
            } else {
              avoidMask(rule);
            }
          }
        });
  }

  /** The error does not say which field is at fault, so rules lose one after another. */
  private void avoidMask(SwitchRule rule) {
    Bits mask = rule.match.mask();
    if (mask.isEmpty() || refusedMasks.stream().anyMatch(mask::covers)) {
      retreat();
      return;
    }
    channel.report(
        "rule_not_installed",
        () -> "it cannot match " + rule.match + ", so the engine handles such packets");
    refusedMasks.add(mask);
    recompile.run();
  }

  /** Withdraws all, and starts again with what fitted, less some room for cached rules. */
  private void shrink() {
    accepted = proactive.rules().size() - 1;
    withdraw();
    channel.barrier(
        () -> {
          int fitted = accepted;
          accepted = -1;
          if (channel.isConnected()) {
            limit = Math.max(0, Math.min(limit - 1, fitted - fitted / 8));
            channel.report(
                "table_full",
                () ->
                    "its table is full at "
                        + fitted
                        + " standing rules, so "
                        + limit
                        + " are installed");
            recompile.run();
          }
        });
  }

  /** Something is refused that no other rule can stand in for. Fewer rules may do without it. */
  void retreat() {
    limit = proactive.rules().size() / 2;
    withdraw();
    channel.barrier(recompile);
  }

  private void withdraw() {
    proactive.withdraw();
    proactive.settle();
  }
}
