package org.netengine.caos.targets.flat;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.targets.InheritedRule;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.table.Counted;
import org.netengine.flow.table.Rule;

/** Passes the switch's counts for one cached rule on to the modules' rules behind it. */
final class RuleCounter {
  /** Given when the rule is sent. */
  long cookie;

  /** Null once the rule is deleted, and only its last counts are awaited. */
  @Nullable SwitchRule rule;

  private Counted[] credited;
  private Counted[] intended;
  private long packets;
  private long bytes;
  private boolean unsettled;
  private List<Runnable> waiting = List.of();

  RuleCounter(SwitchRule rule, List<Counted> credited) {
    this.rule = rule;
    this.credited = credited.toArray(new Counted[0]);
    intended = this.credited;
  }

  long packets() {
    return packets;
  }

  long bytes() {
    return bytes;
  }

  /** Goes on counting for a rule that an earlier owner of the switch has left there. */
  void inherit(InheritedRule rule) {
    packets = rule.packets();
    bytes = rule.bytes();
  }

  /** The switch counts from 0 again. */
  void restart() {
    packets = 0;
    bytes = 0;
  }

  /**
   * Takes in the switch's totals, and returns whether they have grown.
   *
   * @param reset the counters that have been reset since these packets came
   */
  boolean read(long totalPackets, long totalBytes, long now, Set<Counted> reset) {
    // A switch that does not count reports all bits set, which is negative here.
    if (totalPackets <= packets) {
      return false;
    }
    for (Counted counter : credited) {
      if (!reset.isEmpty() && reset.contains(counter.target())) {
        counter.count(0, 0, now);
      } else {
        counter.count(totalPackets - packets, Math.max(0, totalBytes - bytes), now);
      }
    }
    packets = totalPackets;
    bytes = totalBytes;
    return true;
  }

  /** Whether it credits these, or will once the switch has been read. */
  boolean credits(List<Counted> counters) {
    return Arrays.asList(intended).equals(counters);
  }

  /** Returns the task that makes it credit others. */
  Runnable intend(List<Counted> counters) {
    Counted[] next = counters.toArray(new Counted[0]);
    intended = next;
    return () -> credited = next;
  }

  /** Whether anyone could still ask for the counts of a rule that it credits. */
  boolean matters() {
    for (Counted counter : credited) {
      if (counter.target() instanceof Rule it
          && (it.isInstalled() || (it.flags() & FlowMod.SEND_FLOW_REMOVED) != 0)) {
        return true;
      }
    }
    return false;
  }

  /** Counts for the rules that it credits now are on their way from the switch. */
  void unsettle() {
    unsettled = true;
  }

  void settle() {
    unsettled = false;
    List<Runnable> tasks = waiting;
    waiting = List.of();
    tasks.forEach(Runnable::run);
  }

  void whenSettled(Runnable task) {
    if (unsettled) {
      waiting = Stream.concat(waiting.stream(), Stream.of(task)).toList();
    } else {
      task.run();
    }
  }
}
