package org.netengine.api.cluster;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import org.netengine.netip.DatapathId;

/**
 * Moves switches between engines. Any thread may call it. A future that fails has a {@link
 * MigrationException} that tells the operator why.
 */
public interface ClusterControl {
  /**
   * An engine as an operator sees it.
   *
   * @param address where other engines reach it
   * @param switches those that it owns, with their epochs
   * @param draining whether it takes only the switches that no other engine can
   */
  record EngineStatus(
      EngineId id, String address, SortedMap<DatapathId, Long> switches, boolean draining) {}

  /**
   * A switch has changed its owner.
   *
   * @param pause how long its packets waited for the new owner
   */
  record Migration(DatapathId datapath, String from, String to, long epoch, Duration pause) {}

  /**
   * What a drain has done.
   *
   * @param problems why some switches have stayed
   * @param stranded the backends that know no other engine
   */
  record Drain(List<Migration> moved, List<String> problems, List<String> stranded) {}

  /** In the order in which they joined. */
  List<EngineStatus> status();

  /**
   * Moves a switch.
   *
   * @param listeningPort {@code HOST:PORT} of the switch, for an engine that is not connected to
   *     it. The cluster remembers it
   */
  CompletableFuture<Migration> migrate(
      DatapathId datapath, String engine, Optional<String> listeningPort);

  /** Moves every switch off this engine, which takes no more until it is resumed or restarts. */
  CompletableFuture<Drain> drain();

  CompletableFuture<Void> resume();
}
