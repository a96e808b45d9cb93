package org.netengine.caos.log;

import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Match;

/**
 * Hears of all that changes what a switch does with a packet: its modules' tables, and the rest.
 */
public interface ChangeListener extends ModuleTables.Listener {
  /** A port has come, gone or changed. */
  default void portChanged(int number) {}

  /** The specification, a module's health or settings, or a plug-in has changed. */
  default void planChanged() {}

  /** A rule that rests on a module's silence has been cached, or is gone. */
  default void abstention(Match match, boolean cached) {}
}
