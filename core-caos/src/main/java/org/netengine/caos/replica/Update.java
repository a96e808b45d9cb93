package org.netengine.caos.replica;

import org.jspecify.annotations.Nullable;
import org.netengine.caos.log.SwitchRecord;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.table.Rule;

/** One change on its way from the event loop to the copy of a switch. */
sealed interface Update {
  /** The copy starts again, empty, or with null is given up. Its contents follow. */
  record Restart(@Nullable SwitchCopy copy) implements Update {}

  /**
   * A rule as it now stands.
   *
   * @param rule only what never changes may be read from it
   * @param instructions null if it is gone
   */
  record OfRule(ModuleTables original, Rule rule, @Nullable Instructions instructions)
      implements Update {}

  /** From the records of another engine. */
  record OfCommand(SwitchRecord.Command command) implements Update {}

  record OfGroup(ModuleTables original, GroupMod definition) implements Update {}

  /** The switch has got or lost a rule that rests on some module's having said nothing. */
  record OfAbstention(Match match, boolean cached) implements Update {}
}
