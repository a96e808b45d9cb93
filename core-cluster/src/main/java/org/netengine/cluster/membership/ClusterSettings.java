package org.netengine.cluster.membership;

import java.time.Duration;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import org.netengine.netip.access.Exposure;

/**
 * How an engine joins.
 *
 * @param zooKeeper its servers as {@code HOST:PORT} between commas, and optionally a path
 * @param name blank for the address of the engine's port for backends
 * @param host the address at which the other engines reach this one
 * @param sessionTimeout in milliseconds
 */
public record ClusterSettings(
    String zooKeeper,
    String name,
    String host,
    int portOffset,
    int sessionTimeout,
    boolean balance,
    ClusterSecrets secrets) {
  private static final int MESH_PORT = 5558;
  private static final int HAZELCAST_PORT = 5559;
  private static final int LEAST_TIMEOUT = 1000;

  public ClusterSettings {
    name =
        name.isBlank()
            ? CoreAddress.withOffset(host, portOffset).hostAndPort()
            : Names.check(name.strip());
    if (sessionTimeout < LEAST_TIMEOUT) {
      throw new IllegalArgumentException(
          "sessionTimeout is "
              + sessionTimeout
              + ", but must be at least "
              + LEAST_TIMEOUT
              + " milliseconds");
    }
    Exposure.checkClusterHost(host, secrets.privateNetwork());
  }

  CoreAddress mesh() {
    return new CoreAddress(host, MESH_PORT + portOffset);
  }

  CoreAddress hazelcast() {
    return new CoreAddress(host, HAZELCAST_PORT + portOffset);
  }

  Duration timeout() {
    return Duration.ofMillis(sessionTimeout);
  }
}
