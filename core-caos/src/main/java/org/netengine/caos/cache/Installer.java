package org.netengine.caos.cache;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.table.Canonical;

/** Adds, changes and deletes the core's rules in a switch, and keeps their counts in order. */
final class Installer {
  private final SwitchChannel channel;
  private final Counters counters;

  private final Canonical<Instructions> instructions = new Canonical<>();

  /**
   * Collects the tallies of the rules that are changed or deleted, while somebody waits for them.
   */
  private @Nullable List<Tally> unsettled;

  Installer(SwitchChannel channel, Counters counters) {
    this.channel = channel;
    this.counters = counters;
  }

  /** Returns false if the switch's version cannot express the rule, say for a port's number. */
  boolean add(SwitchRule rule) {
    rule.instructions = instructions.of(rule.instructions);
    counters.add(rule.tally);
    boolean sent = send(rule, FlowMod.Command.ADD);
    if (!sent) {
      counters.forget(rule.tally);
    }
    return sent;
  }

  /** Makes a rule do something else, or count for others. Returns false as {@link #add} does. */
  boolean update(SwitchRule rule, Effect effect) {
    if (!rule.tally.credits(effect.counters())) {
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
    counters.awaitLastCounts(rule.tally);
    note(rule);
  }

  private boolean send(SwitchRule rule, FlowMod.Command command) {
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
      unsettled.add(rule.tally);
    }
  }

  /**
   * Makes changes, and runs a task once the packets of the rules that they touch have been counted.
   */
  void thenWhenCounted(Runnable changes, Runnable task) {
    List<Tally> tallies = new ArrayList<>();
    unsettled = tallies;
    try {
      changes.run();
    } finally {
      unsettled = null;
    }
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
}
