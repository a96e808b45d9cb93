package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.MigrationException;
import org.netengine.cluster.backends.ClusterBackend;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.Message;
import org.netengine.netip.proxy.Notice;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The source's side of a migration. While both engines hear the switch and the backends, it picks
 * one point in each stream: it has handled all before that, and the target handles all after it.
 * Until the mastership record changes it can always go on as if nothing had happened.
 */
final class MigrationSource {
  static final Duration PATIENCE = Duration.ofSeconds(10);
  static final int MAX_HELD = 65_536;

  private static final Logger LOG = LoggerFactory.getLogger(MigrationSource.class);
  private static final Duration BEFORE_ASKING_AGAIN = Duration.ofMillis(200);

  /** Timers may keep sending a little, which the target then sees to. */
  private static final int MAX_BARRIERS = 4;

  private enum Phase {
    /** The target reaches the switch, and the backends begin their copies. */
    PREPARING,
    /** The marker is on its way. */
    MARKING,
    /** Events are the target's. The packets in flight finish here. */
    DRAINING,
    /**
     * Commands are the target's too. The last replies come, while the mastership record changes.
     */
    COMMITTING,
    HANDED_OVER,
    OVER
  }

  private final SwitchAttachment attachment;
  private final MastershipTerm mastershipTerm;
  private final SwitchServices around;
  private final EngineId target;
  private final Optional<String> listeningPort;
  private final int ticket;
  private final CompletableFuture<ClusterControl.Migration> result = new CompletableFuture<>();
  private final Set<ClusterBackend> awaited;

  /** For each backend, its commands that were carried out here since its copies began. */
  private final Map<ClusterBackend, long[]> carriedOut = new HashMap<>();

  private final Deque<byte[]> lastEvents = new ArrayDeque<>();
  private final List<byte[]> heldEvents = new ArrayList<>();
  private final Registration deadline;
  private Phase phase = Phase.PREPARING;
  private boolean targetIsReady;
  private boolean switchIsQuiet;
  private @Nullable MastershipRecord passed;
  private long markedAt;

  MigrationSource(
      SwitchAttachment attachment,
      MastershipTerm mastershipTerm,
      SwitchServices around,
      EngineId target,
      Optional<String> listeningPort) {
    this.attachment = attachment;
    this.mastershipTerm = mastershipTerm;
    this.around = around;
    this.target = target;
    this.listeningPort = listeningPort;
    ticket = mastershipTerm.nextTicket();
    awaited = new LinkedHashSet<>(around.clusterBackends().following());
    deadline =
        around
            .loop()
            .schedule(PATIENCE, () -> fail(whatIsLate() + " in " + PATIENCE.toSeconds() + " s"));
  }

  CompletableFuture<ClusterControl.Migration> start() {
    Writer out = new Writer().u64(mastershipTerm.epoch()).text(listeningPort.orElse(""));
    tell(
        MigrationMessage.Step.PREPARE,
        out.list(awaited, clusterBackend -> out.text(clusterBackend.key())));
    return result;
  }

  EngineId target() {
    return target;
  }

  /** Whether the mastership record may have changed on its account. */
  boolean isCommitted() {
    return phase.compareTo(Phase.COMMITTING) >= 0;
  }

  private String whatIsLate() {
    return switch (phase) {
      case PREPARING ->
          targetIsReady
              ? "the backends " + awaited + " did not follow"
              : target + " did not reach the switch";
      case MARKING -> "the switch did not report the marker rule's removal";
      case DRAINING -> "the modules did not answer the packets in flight";
      case COMMITTING -> (switchIsQuiet ? "ZooKeeper" : "the switch") + " did not answer";
      default -> target + " did not confirm";
    };
  }

  private void tell(MigrationMessage.Step step, Writer body) {
    new MigrationMessage(step, attachment.id(), ticket, body.toBytes())
        .send(around.cluster(), target);
  }

  void take(MigrationMessage migrationMessage) {
    if (migrationMessage.ticket() != ticket) {
      return;
    }
    if (migrationMessage.step() == MigrationMessage.Step.READY) {
      targetIsReady = true;
      markIfReady();
    } else if (migrationMessage.step() == MigrationMessage.Step.DONE) {
      finish();
    } else if (migrationMessage.step() == MigrationMessage.Step.REFUSED || !isCommitted()) {
      fail(
          target + " cannot take it: " + migrationMessage.reader().text(),
          migrationMessage.step() == MigrationMessage.Step.LACKING);
    }
  }

  void copiesBegin(ClusterBackend clusterBackend, int ofTicket) {
    if (ofTicket == ticket && awaited.remove(clusterBackend)) {
      carriedOut.put(clusterBackend, new long[1]);
      markIfReady();
    }
  }

  private void markIfReady() {
    if (phase != Phase.PREPARING
        || !targetIsReady
        || !awaited.isEmpty()
        || !mastershipTerm.isOpen()) {
      return;
    }
    phase = Phase.MARKING;
    // The barrier of the first exchange keeps the deletion behind the addition.
    attachment.switchRequests.exchange(
        List.of(MarkerRule.adding(mastershipTerm.version(), ticket)),
        errors -> {
          if (!errors.isEmpty()) {
            fail("the switch refused the marker rule, so its first table may be full");
          }
        });
    mastershipTerm.send(MarkerRule.deleting(mastershipTerm.version(), ticket));
  }

  void marked(int ofTicket) {
    if (ofTicket == ticket && phase == Phase.MARKING) {
      phase = Phase.DRAINING;
      markedAt = System.nanoTime();
      // Later, since the task runs in the midst of the last packet's transaction.
      around
          .ownedListeners()
          .tenant()
          .afterPackets(attachment.id(), () -> around.cluster().inbox().execute(this::commit));
    }
  }

  boolean holdsEvent(byte[] event) {
    if (phase.compareTo(Phase.DRAINING) < 0) {
      if (MarkerBoundary.counts(event)
          && lastEvents.add(event)
          && lastEvents.size() > MarkerBoundary.WIDTH) {
        lastEvents.remove();
      }
      return false;
    }
    if (phase != Phase.HANDED_OVER && heldEvents.add(event) && heldEvents.size() > MAX_HELD) {
      fail("more than " + MAX_HELD + " events waited");
    }
    return true;
  }

  boolean holdsCommand(ClusterBackend clusterBackend, Message command) {
    long[] count = carriedOut.get(clusterBackend);
    if (count != null && !isCommitted()) {
      count[0]++;
    }
    return clusterBackend.follows() && isCommitted();
  }

  private void commit() {
    if (phase != Phase.DRAINING) {
      return;
    }
    MastershipRecord mastership = around.cluster().masterships().of(attachment.id());
    if (!mastershipTerm.isOpen()
        || !mastership.isOf(mastershipTerm.owner())
        || mastership.epoch() != mastershipTerm.epoch()) {
      fail("this engine no longer owns it");
      return;
    }
    phase = Phase.COMMITTING;
    awaitQuiet(1);
    MastershipRecord next = mastership.passedTo(target, mastership.epoch() + 1, listeningPort);
    around
        .cluster()
        .inbox()
        .when(
            around.cluster().masterships().write(attachment.id(), next),
            written -> written(next, written),
            unknown -> findOut(next));
  }

  /** The answer was lost, so the mastership record itself must tell. */
  private void findOut(MastershipRecord next) {
    around
        .loop()
        .schedule(
            BEFORE_ASKING_AGAIN,
            () -> {
              if (phase == Phase.COMMITTING) {
                around
                    .cluster()
                    .inbox()
                    .when(
                        around.cluster().masterships().read(attachment.id()),
                        mastership -> written(next, mastership.equals(next)),
                        unknown -> findOut(next));
              }
            });
  }

  private void written(MastershipRecord next, boolean succeeded) {
    if (succeeded) {
      passed = next;
      handOverIfReady();
    } else {
      fail("ZooKeeper did not take the new owner");
    }
  }

  /**
   * A barrier's reply follows those to all earlier requests, and the target's role will not cut a
   * command short.
   */
  private void awaitQuiet(int round) {
    long sent = mastershipTerm.messagesSent();
    attachment.switchRequests.exchange(
        List.of(),
        none -> {
          if (phase == Phase.COMMITTING
              && mastershipTerm.messagesSent() != sent
              && round < MAX_BARRIERS) {
            awaitQuiet(round + 1);
          } else {
            switchIsQuiet = true;
            handOverIfReady();
          }
        });
  }

  private void handOverIfReady() {
    if (phase != Phase.COMMITTING || !switchIsQuiet || passed == null) {
      return;
    }
    phase = Phase.HANDED_OVER;
    Writer out = new Writer().u32(passed.version()).block(passed.encode());
    out.list(carriedOut.entrySet(), each -> out.text(each.getKey().key()).u64(each.getValue()[0]));
    new MarkerBoundary(fingerprints(lastEvents), fingerprints(heldEvents)).write(out);
    mastershipTerm.close();
    attachment.end(
        link ->
            around.ownedListeners().tenant().handOver(link, state -> release(out.bytes(state))));
    heldEvents.clear();
    attachment.standBy();
  }

  private void release(Writer handover) {
    tell(MigrationMessage.Step.HANDOVER, handover);
    carriedOut
        .keySet()
        .forEach(
            clusterBackend ->
                clusterBackend.tell(
                    new Notice(
                        Notice.Event.RELEASED, attachment.id(), mastershipTerm.epoch(), ticket)));
  }

  private static List<Integer> fingerprints(Collection<byte[]> events) {
    return events.stream()
        .filter(MarkerBoundary::counts)
        .limit(MarkerBoundary.WIDTH)
        .map(MarkerBoundary::fingerprint)
        .toList();
  }

  private void finish() {
    if (phase == Phase.HANDED_OVER) {
      end();
      LOG.info("Switch {} has moved to {}", attachment.id(), target);
      result.complete(
          new ClusterControl.Migration(
              attachment.id(),
              mastershipTerm.owner().name(),
              target.name(),
              mastershipTerm.epoch() + 1,
              Duration.ofNanos(System.nanoTime() - markedAt)));
    }
  }

  /** It may have commands that only one engine has seen. */
  void backendCame(ClusterBackend clusterBackend) {
    if (phase != Phase.HANDED_OVER) {
      fail("the backend " + clusterBackend + " came meanwhile", true);
    }
  }

  /** Once its commands are the target's, it is no longer needed here. */
  void backendLeft(ClusterBackend clusterBackend) {
    if (!isCommitted()) {
      fail("the backend " + clusterBackend + " left meanwhile", true);
    }
  }

  /**
   * Before the mastership record changes, the switch stays here and nothing is lost. After that,
   * its next owner meets it as after a failure.
   */
  void fail(String cause) {
    fail(cause, false);
  }

  private void fail(String cause, boolean overBackends) {
    Phase reached = phase;
    if (reached == Phase.OVER) {
      return;
    }
    end();
    tell(MigrationMessage.Step.ABORT, new Writer());
    boolean stays = reached.compareTo(Phase.COMMITTING) < 0 && mastershipTerm.isOpen();
    if (stays) {
      around
          .clusterBackends()
          .following()
          .forEach(clusterBackend -> clusterBackend.tell(mastershipTerm.ownership()));
      heldEvents.forEach(attachment::deliver);
    } else if (mastershipTerm.equals(attachment.mastershipTerm())) {
      attachment.lose(cause);
    }
    String message =
        "switch "
            + attachment.id()
            + (stays
                ? " stays on " + mastershipTerm.owner()
                : " did not move smoothly, and its next owner meets it anew")
            + ": "
            + cause;
    result.completeExceptionally(
        stays && overBackends ? new BackendsDiffer(message) : new MigrationException(message));
  }

  private void end() {
    phase = Phase.OVER;
    deadline.close();
    attachment.departure = null;
  }
}
