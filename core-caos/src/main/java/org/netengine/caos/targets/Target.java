package org.netengine.caos.targets;

import java.util.List;
import org.netengine.caos.log.ChangeListener;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Bits;

/**
 * One way to make a switch do what its plan says. A target hears of each change through the feed,
 * and of each packet's result, and decides what the switch holds.
 */
public interface Target extends ChangeListener {
  /** Whether this module's commands reach the switch as they are. */
  default boolean isOwnedBy(ModuleTables tables) {
    return false;
  }

  /** The core has a result for a packet, for which these modules said nothing. */
  default void offer(Bits headers, List<Silence> silences) {}

  /** A module's silence has turned out to mean little. */
  default void forgetSilencesOf(ModuleState module) {}

  /** Sends the switch what the changes so far call for. */
  default void settle() {}

  /** Runs a task once the packets of the rules that were just changed have been counted. */
  default void whenCounted(Runnable task) {
    task.run();
  }

  /** Works everything out again, after a change that no plan or table shows. */
  default void reconsider() {}

  /** Has the switch send the events that the modules have asked for, and no others. */
  void followSettings();

  /** Brings the modules' counters up to date, as far as the switch answers, and runs the task. */
  void readCounters(Runnable then);

  /** Lets the modules' rules time out, as far as the switch's counters allow. */
  void expire(List<ModuleTables> all);

  /** Repairs what somebody else has changed in the switch, if it is time to look. */
  void audit();

  /** What the next owner of the switch needs in order to go on with its rules. */
  TargetState state();
}
