package org.netengine.caos.targets;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.table.RuleFilter;

/** Clears a switch of the rules that do not belong there, and leaves the others untouched. */
public final class RuleSweep {
  /** Open vSwitch reports a deleted rule a while after it has answered a later barrier. */
  private static final Duration LATE_REPORTS = Duration.ofSeconds(5);

  private final SwitchChannel channel;
  private final Set<RuleFilter> deleted = new HashSet<>();
  private int round;
  private boolean underWay;

  public RuleSweep(SwitchChannel channel) {
    this.channel = channel;
  }

  /** Has every packet go to the core, which knows the right result, while the rules change. */
  public void raiseGuard() {
    channel.send(CoreRules.GUARD);
    channel.barrier();
  }

  public void lowerGuard() {
    channel.barrier();
    channel.send(FlowMod.deleteStrict(CoreRules.GUARD.match(), CoreRules.GUARD.priority()));
  }

  /** Stops the sweep that is under way. */
  public void cancel() {
    round++;
    underWay = false;
  }

  public boolean isUnderWay() {
    return underWay;
  }

  /**
   * Reads the switch's rules and deletes the unwanted ones. The guard is left to the caller.
   *
   * @param whenOver hears false if some rule could not be read, or not be named for deletion
   */
  public void start(Predicate<FlowStats> wanted, Consumer<Boolean> whenOver) {
    int current = ++round;
    underWay = true;
    boolean[] allNamed = {true};
    channel.readRules(
        Match.ALL,
        stats -> {
          if (current == round
              && stats.cookie() != CoreRules.GUARD.cookie()
              && !wanted.test(stats)) {
            allNamed[0] &= delete(stats);
          }
        },
        whole -> {
          if (current == round && channel.isConnected()) {
            underWay = false;
            channel.loop().schedule(LATE_REPORTS, () -> forgetDeleted(current));
            whenOver.accept(whole && allNamed[0]);
          }
        });
  }

  private boolean delete(FlowStats stats) {
    try {
      RuleFilter rule = stats.filter();
      deleted.add(rule);
      channel.send(
          FlowMod.deleteStrict(rule.match(), rule.priority().orElseThrow())
              .withTable(rule.table()));
      return true;
    } catch (OpenFlowException e) {
      return false;
    }
  }

  private void forgetDeleted(int ofRound) {
    if (ofRound == round) {
      deleted.clear();
    }
  }

  /** Whether the removal of this rule is a sweep's doing, and so no news for any module. */
  public boolean caused(RuleFilter removal) {
    return deleted.remove(removal);
  }
}
