package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.MigrationException;
import org.netengine.netip.DatapathId;

/**
 * One migration, at the source. Each engine hears at its own time of a backend that comes or goes,
 * so an attempt that fails for that reason is repeated.
 */
final class Attempts {
  /** Longer than our backends take to give up a handshake and make the next. */
  static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final Duration BETWEEN_ATTEMPTS = Duration.ofMillis(100);

  private final Holdings holdings;
  private final Surroundings around;
  private final DatapathId datapath;
  private final EngineId target;
  private final Optional<String> listeningPort;
  private final long deadline;
  private final CompletableFuture<ClusterControl.Migration> result = new CompletableFuture<>();

  Attempts(
      Holdings holdings, DatapathId datapath, EngineId target, Optional<String> listeningPort) {
    this.holdings = holdings;
    this.datapath = datapath;
    this.target = target;
    this.listeningPort = listeningPort;
    around = holdings.around();
    deadline = around.loop().now() + PATIENCE.toNanos();
  }

  CompletableFuture<ClusterControl.Migration> start() {
    attempt();
    return result;
  }

  private void attempt() {
    Holding holding = holdings.of(datapath).orElse(null);
    Tenure tenure = holding == null ? null : holding.tenure();
    if (holding == null || tenure == null || holding.departure != null || holding.arrival != null) {
      refuse("is changing its owner already");
    } else if (target.equals(tenure.owner())) {
      refuse("is on " + target + " already");
    } else {
      Optional<String> port =
          listeningPort.or(around.cluster().deeds().of(datapath)::listeningPort);
      Departure departure = new Departure(holding, tenure, around, target, port);
      holding.departure = departure;
      around.cluster().inbox().when(departure.start(), result::complete, this::failed);
    }
  }

  private void refuse(String state) {
    result.completeExceptionally(new MigrationException("switch " + datapath + " " + state));
  }

  private void failed(Throwable failure) {
    if (failure instanceof BackendsDiffer && around.loop().now() < deadline) {
      around.loop().schedule(BETWEEN_ATTEMPTS, this::attempt);
    } else {
      around.incidents().report("migration_failed", () -> String.valueOf(failure.getMessage()));
      result.completeExceptionally(failure);
    }
  }
}
