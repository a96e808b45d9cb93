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
final class MigrationAttempts {
  /** Longer than our backends take to give up a handshake and make the next. */
  static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final Duration BETWEEN_ATTEMPTS = Duration.ofMillis(100);

  private final SwitchAttachments attachments;
  private final SwitchServices around;
  private final DatapathId datapath;
  private final EngineId target;
  private final Optional<String> listeningPort;
  private final long deadline;
  private final CompletableFuture<ClusterControl.Migration> result = new CompletableFuture<>();

  MigrationAttempts(
      SwitchAttachments attachments,
      DatapathId datapath,
      EngineId target,
      Optional<String> listeningPort) {
    this.attachments = attachments;
    this.datapath = datapath;
    this.target = target;
    this.listeningPort = listeningPort;
    around = attachments.around();
    deadline = around.loop().now() + PATIENCE.toNanos();
  }

  CompletableFuture<ClusterControl.Migration> start() {
    attempt();
    return result;
  }

  private void attempt() {
    SwitchAttachment attachment = attachments.of(datapath).orElse(null);
    MastershipTerm mastershipTerm = attachment == null ? null : attachment.mastershipTerm();
    if (attachment == null
        || mastershipTerm == null
        || attachment.departure != null
        || attachment.arrival != null) {
      refuse("is changing its owner already");
    } else if (target.equals(mastershipTerm.owner())) {
      refuse("is on " + target + " already");
    } else {
      Optional<String> port =
          listeningPort.or(around.cluster().masterships().of(datapath)::listeningPort);
      MigrationSource departure =
          new MigrationSource(attachment, mastershipTerm, around, target, port);
      attachment.departure = departure;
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
