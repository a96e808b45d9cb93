package org.netengine.api.network;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.netip.ModuleId;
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

  /** What an operator can do to that cluster. */
  default Optional<ClusterControl> clusterControl() {
    return Optional.empty();
  }

  /**
   * Has module ids come from elsewhere. Call this before {@link #serve}. A future may complete on
   * any thread, and if it fails, the announcement goes unanswered.
   */
  default void takeModuleIdsFrom(Function<String, CompletableFuture<ModuleId>> source) {
    throw new UnsupportedOperationException("this network assigns its own module ids");
  }

  /**
   * Keeps these module names, and no others, for the built-in modules of this process. A peer that
   * announces one is refused, and gets it once it is free and the peer is connected. Call this on
   * the loop.
   *
   * @param handedOver where a connected peer has one of these, it keeps it until the built-in
   *     module is there. Any other is disconnected before this returns
   */
  default void reserveForBuiltIns(Set<String> names, Set<String> handedOver) {}
}
