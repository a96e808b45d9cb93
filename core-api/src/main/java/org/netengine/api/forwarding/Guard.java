package org.netengine.api.forwarding;

import java.util.Optional;
import java.util.function.Consumer;
import org.netengine.api.Registration;

/** Judges a module's command on the event loop, before it changes any table. */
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
}
