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
import org.netengine.cluster.backends.Guest;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.Message;
import org.netengine.netip.proxy.Notice;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The source's side of a migration. While both engines hear the switch and the backends, it picks
 * one point in each stream: it has handled all before that, and the target handles all after it.
 * Until the deed changes it can always go on as if nothing had happened.
 */
final class Departure {
  static final Duration PATIENCE = Duration.ofSeconds(10);
  static final int MAX_HELD = 65_536;

  private static final Logger LOG = LoggerFactory.getLogger(Departure.class);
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
    /** Commands are the target's too. The last replies come, while the deed changes. */
    COMMITTING,
    HANDED_OVER,
    OVER
  }

  private final Holding holding;
  private final Tenure tenure;
  private final Surroundings around;
  private final EngineId target;
  private final Optional<String> listeningPort;
  private final int ticket;
  private final CompletableFuture<ClusterControl.Migration> result = new CompletableFuture<>();
  private final Set<Guest> awaited;

  /** For each backend, its commands that were carried out here since its copies began. */
  private final Map<Guest, long[]> carriedOut = new HashMap<>();

  private final Deque<byte[]> lastEvents = new ArrayDeque<>();
  private final List<byte[]> heldEvents = new ArrayList<>();
  private final Registration deadline;
  private Phase phase = Phase.PREPARING;
  private boolean targetIsReady;
  private boolean switchIsQuiet;
  private @Nullable Deed passed;
  private long markedAt;

  Departure(
      Holding holding,
      Tenure tenure,
      Surroundings around,
      EngineId target,
      Optional<String> listeningPort) {
    this.holding = holding;
    this.tenure = tenure;
    this.around = around;
    this.target = target;
    this.listeningPort = listeningPort;
    ticket = tenure.nextTicket();
    awaited = new LinkedHashSet<>(around.guests().following());
    deadline =
        around
            .loop()
            .schedule(PATIENCE, () -> fail(whatIsLate() + " in " + PATIENCE.toSeconds() + " s"));
  }

  CompletableFuture<ClusterControl.Migration> start() {
    Writer out = new Writer().u64(tenure.epoch()).text(listeningPort.orElse(""));
    tell(Word.Step.PREPARE, out.list(awaited, guest -> out.text(guest.key())));
    return result;
  }

  EngineId target() {
    return target;
  }

  /** Whether the deed may have changed on its account. */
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

  private void tell(Word.Step step, Writer body) {
    new Word(step, holding.id(), ticket, body.toBytes()).send(around.cluster(), target);
  }

  void take(Word word) {
    if (word.ticket() != ticket) {
      return;
    }
    if (word.step() == Word.Step.READY) {
      targetIsReady = true;
      markIfReady();
    } else if (word.step() == Word.Step.DONE) {
      finish();
    } else if (word.step() == Word.Step.REFUSED || !isCommitted()) {
      fail(target + " cannot take it: " + word.reader().text(), word.step() == Word.Step.LACKING);
    }
  }

  void copiesBegin(Guest guest, int ofTicket) {
    if (ofTicket == ticket && awaited.remove(guest)) {
      carriedOut.put(guest, new long[1]);
      markIfReady();
    }
  }

  private void markIfReady() {
    if (phase != Phase.PREPARING || !targetIsReady || !awaited.isEmpty() || !tenure.isOpen()) {
      return;
    }
    phase = Phase.MARKING;
    // The barrier of the first exchange keeps the deletion behind the addition.
    holding.dialogue.exchange(
        List.of(Marker.adding(tenure.version(), ticket)),
        errors -> {
          if (!errors.isEmpty()) {
            fail("the switch refused the marker rule, so its first table may be full");
          }
        });
    tenure.send(Marker.deleting(tenure.version(), ticket));
  }

  void marked(int ofTicket) {
    if (ofTicket == ticket && phase == Phase.MARKING) {
      phase = Phase.DRAINING;
      markedAt = System.nanoTime();
      // Later, since the task runs in the midst of the last packet's transaction.
      around
          .residents()
          .tenant()
          .afterPackets(holding.id(), () -> around.cluster().inbox().execute(this::commit));
    }
  }

  boolean holdsEvent(byte[] event) {
    if (phase.compareTo(Phase.DRAINING) < 0) {
      if (Seam.counts(event) && lastEvents.add(event) && lastEvents.size() > Seam.WIDTH) {
        lastEvents.remove();
      }
      return false;
    }
    if (phase != Phase.HANDED_OVER && heldEvents.add(event) && heldEvents.size() > MAX_HELD) {
      fail("more than " + MAX_HELD + " events waited");
    }
    return true;
  }

  boolean holdsCommand(Guest guest, Message command) {
    long[] count = carriedOut.get(guest);
    if (count != null && !isCommitted()) {
      count[0]++;
    }
    return guest.follows() && isCommitted();
  }

  private void commit() {
    if (phase != Phase.DRAINING) {
      return;
    }
    Deed deed = around.cluster().deeds().of(holding.id());
    if (!tenure.isOpen() || !deed.isOf(tenure.owner()) || deed.epoch() != tenure.epoch()) {
      fail("this engine no longer owns it");
      return;
    }
    phase = Phase.COMMITTING;
    awaitQuiet(1);
    Deed next = deed.passedTo(target, deed.epoch() + 1, listeningPort);
    around
        .cluster()
        .inbox()
        .when(
            around.cluster().deeds().write(holding.id(), next),
            written -> written(next, written),
            unknown -> findOut(next));
  }

  /** The answer was lost, so the deed itself must tell. */
  private void findOut(Deed next) {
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
                        around.cluster().deeds().read(holding.id()),
                        deed -> written(next, deed.equals(next)),
                        unknown -> findOut(next));
              }
            });
  }

  private void written(Deed next, boolean succeeded) {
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
    long sent = tenure.messagesSent();
    holding.dialogue.exchange(
        List.of(),
        none -> {
          if (phase == Phase.COMMITTING && tenure.messagesSent() != sent && round < MAX_BARRIERS) {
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
    new Seam(fingerprints(lastEvents), fingerprints(heldEvents)).write(out);
    tenure.close();
    holding.end(
        link -> around.residents().tenant().handOver(link, state -> release(out.bytes(state))));
    heldEvents.clear();
    holding.standBy();
  }

  private void release(Writer handover) {
    tell(Word.Step.HANDOVER, handover);
    carriedOut
        .keySet()
        .forEach(
            guest ->
                guest.tell(
                    new Notice(Notice.Event.RELEASED, holding.id(), tenure.epoch(), ticket)));
  }

  private static List<Integer> fingerprints(Collection<byte[]> events) {
    return events.stream().filter(Seam::counts).limit(Seam.WIDTH).map(Seam::fingerprint).toList();
  }

  private void finish() {
    if (phase == Phase.HANDED_OVER) {
      end();
      LOG.info("Switch {} has moved to {}", holding.id(), target);
      result.complete(
          new ClusterControl.Migration(
              holding.id(),
              tenure.owner().name(),
              target.name(),
              tenure.epoch() + 1,
              Duration.ofNanos(System.nanoTime() - markedAt)));
    }
  }

  /** It may have commands that only one engine has seen. */
  void backendCame(Guest guest) {
    if (phase != Phase.HANDED_OVER) {
      fail("the backend " + guest + " came meanwhile", true);
    }
  }

  /** Once its commands are the target's, it is no longer needed here. */
  void backendLeft(Guest guest) {
    if (!isCommitted()) {
      fail("the backend " + guest + " left meanwhile", true);
    }
  }

  /**
   * Before the deed changes, the switch stays here and nothing is lost. After that, its next owner
   * meets it as after a failure.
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
    tell(Word.Step.ABORT, new Writer());
    boolean stays = reached.compareTo(Phase.COMMITTING) < 0 && tenure.isOpen();
    if (stays) {
      around.guests().following().forEach(guest -> guest.tell(tenure.ownership()));
      heldEvents.forEach(holding::deliver);
    } else if (tenure.equals(holding.tenure())) {
      holding.lose(cause);
    }
    String message =
        "switch "
            + holding.id()
            + (stays
                ? " stays on " + tenure.owner()
                : " did not move smoothly, and its next owner meets it anew")
            + ": "
            + cause;
    result.completeExceptionally(
        stays && overBackends ? new BackendsDiffer(message) : new MigrationException(message));
  }

  private void end() {
    phase = Phase.OVER;
    deadline.close();
    holding.departure = null;
  }
}
