package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.api.cluster.EngineId;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;

/**
 * The first phase of each migration to this engine: it reaches the switch, and checks that it has
 * every backend.
 */
final class IncomingMigrations {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(10);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final SwitchAttachments attachments;
  private final SwitchServices around;

  /** For each switch, the request that its source still waits on. */
  private final Map<DatapathId, Reception> current = new HashMap<>();

  IncomingMigrations(SwitchAttachments attachments) {
    this.attachments = attachments;
    around = attachments.around();
  }

  void open(EngineId source, MigrationMessage request) {
    Reception reception = new Reception(source, request);
    current.put(request.datapath(), reception);
    reception.start();
  }

  /** Stops preparing for the attempt that this word belongs to. */
  void close(MigrationMessage migrationMessage) {
    current.computeIfPresent(
        migrationMessage.datapath(),
        (unused, it) -> it.request.ticket() == migrationMessage.ticket() ? null : it);
  }

  private final class Reception {
    private final EngineId source;
    private final MigrationMessage request;
    private final long epoch;
    private final String port;
    private final List<String> backends;
    private final long deadline = around.loop().now() + PATIENCE.toNanos();

    Reception(EngineId source, MigrationMessage request) {
      this.source = source;
      this.request = request;
      Reader in = request.reader();
      epoch = in.u64();
      port = in.text();
      backends = in.list(Reader::text);
    }

    void start() {
      if (around.cluster().membership().isDraining()) {
        refuse("it is draining, or still starting");
      } else if (attachments.of(request.datapath()).isPresent()) {
        awaitSwitch("it is busy with that switch");
      } else if (port.isEmpty()) {
        refuse(
            "the switch is not connected to it. Give the switch this engine as a further controller, or name its listening port with --via");
      } else {
        CoreAddress address = CoreAddress.parse(port);
        around
            .cluster()
            .inbox()
            .when(
                around.dialer().dial(address.host(), address.port()),
                reached -> awaitSwitch("what listens at " + port + " is not that switch"),
                failure -> refuse("it cannot connect to " + port + ": " + failure.getMessage()));
      }
    }

    private void awaitSwitch(String otherwise) {
      if (!equals(current.get(request.datapath()))) {
        return;
      }
      Optional<SwitchAttachment> attachment =
          attachments
              .of(request.datapath())
              .filter(it -> it.isStandingBy() && it.departure == null);
      if (attachment.isPresent()) {
        begin(attachment.get());
      } else if (around.loop().now() < deadline) {
        around.loop().schedule(BETWEEN_LOOKS, () -> awaitSwitch(otherwise));
      } else {
        refuse(otherwise);
      }
    }

    private void begin(SwitchAttachment attachment) {
      List<String> missing =
          backends.stream().filter(key -> around.clusterBackends().withKey(key).isEmpty()).toList();
      Optional<EngineId> self = around.cluster().self();
      if (self.isEmpty()) {
        refuse("it is cut off from ZooKeeper");
      } else if (!missing.isEmpty()) {
        refuse(
            MigrationMessage.Step.LACKING,
            "it lacks the backends "
                + missing
                + ". One that takes a list of engines must be given them all");
      } else {
        close(request);
        MigrationTarget arrival =
            new MigrationTarget(attachment, around, self.get(), source, request, epoch);
        attachment.arrival = arrival;
        arrival.start(
            backends.stream()
                .flatMap(key -> around.clusterBackends().withKey(key).stream())
                .toList());
      }
    }

    private void refuse(String cause) {
      refuse(MigrationMessage.Step.REFUSED, cause);
    }

    private void refuse(MigrationMessage.Step answer, String cause) {
      close(request);
      request.answer(answer, new Writer().text(cause)).send(around.cluster(), source);
    }
  }
}
