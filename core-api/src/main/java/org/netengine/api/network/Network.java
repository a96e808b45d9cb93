package org.netengine.api.network;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;

/** The shims and backends that are attached to the core. */
public interface Network {
  EventLoop loop();

  /**
   * Hands all traffic to the one listener, which first hears of every switch and module that is
   * already connected. The port opens at the first call. Call this off the loop.
   *
   * @throws IllegalStateException if the port cannot be opened, or there is a listener already
   */
  Registration serve(NetworkListener listener);

  /** Every module that has announced itself and was not removed. Call this on the loop. */
  List<ModuleInfo> modules();

  /** Every connected switch. Call this on the loop. */
  List<SwitchLink> switches();

  /**
   * Forgets the modules of backends that have been silent for this long. Call this on the loop.
   *
   * @return their names
   */
  List<String> removeStaleModules(Duration silence);

  /**
   * A link for an OpenFlow shim in this process, which is faster than ZeroMQ. The listener is
   * called on the loop, so it must neither block nor send.
   *
   * @param suffix unique among such shims
   */
  ShimLink localShim(String suffix, ShimListener listener);

  Incidents incidents();

  /** Has an observer see every switch, first those that are connected. Call this on the loop. */
  Registration observe(SwitchObserver observer);

  /** The cluster that this engine belongs to. Its switches here are those that it owns. */
  default Optional<Cluster> cluster() {
    return Optional.empty();
  }
}
