package org.netengine.api.cluster;

import java.io.IOException;
import org.netengine.api.network.Network;

/** Makes an engine a member of a cluster. */
public interface Clustering {
  /**
   * Joins, and gives the network of the switches that this engine owns and of every engine's
   * modules. Its listener must have a {@link Tenant}. Call this off the event loop.
   *
   * @param attached what is attached to this engine
   */
  Network join(Network attached) throws IOException;
}
