package org.netengine.globalfib.topology;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/** The other engines of a cluster, with whom discovery shares what it finds. */
interface Neighbours extends Registration {
  /** Those of a lone engine. */
  Neighbours NONE = new Neighbours() {};

  /** Hears of them, on the event loop. */
  interface Listener {
    /** A switch has changed, or has another owner. */
    void changed();

    /** A host has turned up on another engine's switch. */
    void hostAppeared(long mac);

    /** A probe has come to a port of another engine's. Returns whether that shows a new link. */
    boolean probeArrived(long token, SwitchPort at);

    void probeWanted(SwitchPort port);
  }

  /** The switches that other engines own. */
  default Map<DatapathId, SwitchFindings> switches() {
    return Map.of();
  }

  /** What was last known of a switch, here or elsewhere. */
  default Optional<SwitchFindings> lastKnown(DatapathId id) {
    return Optional.empty();
  }

  default boolean isOwnedElsewhere(DatapathId id) {
    return false;
  }

  default void share(Supplier<Map<DatapathId, SwitchFindings>> local) {}

  /** Passes on a probe that names a switch, as only its owner knows the token. */
  default void passProbe(DatapathId origin, long token, SwitchPort at) {}

  @Override
  default void close() {}
}
