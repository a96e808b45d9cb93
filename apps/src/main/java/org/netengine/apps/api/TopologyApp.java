package org.netengine.apps.api;

import org.netengine.api.topology.Topology;

/** A module that follows the links which the engine has found. */
public interface TopologyApp extends App {
  /**
   * The switches that it may see, with their ports and links, and no hosts. A switch has its ports
   * here soon after {@link #switchUp}.
   */
  void topologyChanged(Topology topology);
}
