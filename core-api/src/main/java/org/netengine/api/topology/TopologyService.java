package org.netengine.api.topology;

import java.util.function.Consumer;
import org.netengine.api.Registration;

/** Keeps the topology up to date. */
public interface TopologyService {
  /** The latest snapshot. Any thread may call this. */
  Topology current();

  /**
   * Gives a listener the current snapshot and then each new one, on the event loop, so it must not
   * block. A change of switches, ports or links comes at once. Changes of hosts are gathered, and
   * come a few times a second at most. Any thread may call this.
   */
  Registration watch(Consumer<Topology> listener);
}
