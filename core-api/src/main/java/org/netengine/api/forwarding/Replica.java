package org.netengine.api.forwarding;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.netip.DatapathId;

/**
 * A copy of the composition and of the modules' tables on every connected switch, which can be read
 * off the event loop. It changes only when it is told to.
 *
 * <p>{@link #changeCount}, {@link #fetch}, {@link #guardWith} and {@link #close} belong on the
 * event loop. Any thread may call the others, but only one at a time.
 */
public interface Replica extends Registration {
  /** Grows with every change to the original. */
  long changeCount();

  /** Takes over the changes so far, for {@link #advance}. They take memory until then. */
  void fetch();

  /** Puts each command that would change a table to the guard first, or with null to nobody. */
  void guardWith(@Nullable Guard guard);

  /**
   * Applies a few of the fetched changes. Until all are applied, some tables may be half filled.
   *
   * @return false if none was left
   */
  boolean advance(Consumer<Change> listener);

  Set<DatapathId> switches();

  /** Whether a switch is this engine's, rather than that of another in its cluster. */
  default boolean isOwn(DatapathId datapath) {
    return true;
  }

  /** A switch's physical ports that are up, in order. */
  List<SwitchPort> ports(DatapathId datapath);

  /** Every bit of a header that some rule of some switch may change. */
  Bits rewrittenBits();

  /**
   * Splits packets by what a switch does with them. All sets describe the packets as they were
   * before the rewrite, and say nothing of their port.
   *
   * @param earlier how they have been changed on their way to the port
   * @param region holds the packets, and is what the decisions' regions are cut from
   * @param listener gets the decisions that take some of the packets, in order of rank
   */
  void decide(
      SwitchPort port,
      Rewrite earlier,
      Match region,
      HeaderSpace packets,
      Consumer<Decision> listener);
}
