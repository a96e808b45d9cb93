package org.netengine.api.forwarding;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Copy;
import org.netengine.netip.DatapathId;

/**
 * Judges, on the event loop, a command before it changes any table and a packet before it leaves.
 */
public interface Guard {
  /** A command that waits for the guard. */
  interface Proposal {
    /**
     * Carries out the command in the replica alone, which must have advanced to the present.
     *
     * @param listener hears what that changes
     * @return takes it back, which the guard must do
     */
    Registration tryOut(Consumer<Change> listener);
  }

  /** Why the command is refused, if it is. */
  Optional<String> objectTo(Proposal proposal);

  /** Whether it wants to {@link #admit} each packet that the engine sends. */
  default boolean screensPackets() {
    return false;
  }

  /** Those copies of a packet that may leave, in order. */
  default List<Copy> admit(Emission emission) {
    return emission.copies();
  }

  /** Whether it knows where a switch's ports lead. Modules meet a new switch only then. */
  default boolean knowsLinksOf(DatapathId datapath) {
    return true;
  }

  /** Whether it knows if this port leads to another switch. */
  default boolean knowsLinkOf(SwitchPort port) {
    return true;
  }
}
