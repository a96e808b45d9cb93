package org.netengine.cluster.switches;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.cluster.backends.ClusterBackend;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.Message;
import org.netengine.netip.proxy.Notice;

/**
 * The target's side of a migration. It keeps what it hears until the source says how much of that
 * is done.
 */
final class MigrationTarget {
  /** Longer than the source's, which normally ends a migration that fails. */
  private static final Duration PATIENCE = MigrationSource.PATIENCE.plusSeconds(2);

  /** A backend ignores the notice until it has finished the switch's last migration. */
  private static final Duration BEFORE_ASKING_AGAIN = Duration.ofMillis(100);

  /** How many events the marker may be late by on this connection. */
  private static final int LOOK_BACK = 4096;

  /** The copies of one backend's commands. */
  private static final class Inflow {
    final List<Message> held = new ArrayList<>();
    boolean begun;

    /** Those that the source has carried out, and that have yet to come. */
    long toSkip;
  }

  private final SwitchAttachment attachment;
  private final SwitchServices around;
  private final EngineId self;
  private final EngineId source;
  private final MigrationMessage request;
  private final long sourceEpoch;
  private final Map<ClusterBackend, Inflow> inflows = new LinkedHashMap<>();
  private final List<byte[]> events = new ArrayList<>();
  private final List<byte[]> removals = new ArrayList<>();
  private final Registration deadline;

  /** Its place among the events, once it has come. */
  private int marker = -1;

  /** Null until the handover. */
  private @Nullable MarkerBoundary boundary;

  private boolean hasRole;
  private boolean eventsFlow;

  MigrationTarget(
      SwitchAttachment attachment,
      SwitchServices around,
      EngineId self,
      EngineId source,
      MigrationMessage request,
      long sourceEpoch) {
    this.attachment = attachment;
    this.around = around;
    this.self = self;
    this.source = source;
    this.request = request;
    this.sourceEpoch = sourceEpoch;
    deadline =
        around
            .loop()
            .schedule(
                PATIENCE,
                () -> refuse("the handover did not end in " + PATIENCE.toSeconds() + " s"));
  }

  void start(List<ClusterBackend> backends) {
    backends.forEach(clusterBackend -> inflows.put(clusterBackend, new Inflow()));
    attachment.switchRequests.askForFeatures();
    attachment.switchRequests.exchange(
        List.of(RoleMessages.listen(attachment.connection.version())),
        answers -> {
          if (isCurrent()) {
            request
                .answer(MigrationMessage.Step.READY, new Writer())
                .send(around.cluster(), source);
            askForCopies();
          }
        });
  }

  EngineId source() {
    return source;
  }

  private boolean isCurrent() {
    return equals(attachment.arrival);
  }

  private void askForCopies() {
    List<ClusterBackend> late =
        inflows.keySet().stream().filter(it -> !requireNonNull(inflows.get(it)).begun).toList();
    if (isCurrent() && boundary == null && !late.isEmpty()) {
      around.loop().schedule(BEFORE_ASKING_AGAIN, this::askForCopies);
      late.forEach(
          clusterBackend ->
              clusterBackend.tell(
                  new Notice(Notice.Event.WANTED, attachment.id(), sourceEpoch, request.ticket())));
    }
  }

  void copiesBegin(ClusterBackend clusterBackend, int ticket) {
    Inflow inflow = inflows.get(clusterBackend);
    if (inflow != null && ticket == request.ticket()) {
      inflow.begun = true;
      finishIfCaughtUp();
    }
  }

  boolean holdsCommand(ClusterBackend clusterBackend, Message command) {
    Inflow inflow = inflows.get(clusterBackend);
    if (inflow == null || !inflow.begun) {
      return inflow != null;
    }
    if (boundary == null) {
      inflow.held.add(command);
      checkRoom(inflow.held);
    } else if (inflow.toSkip == 0) {
      return false;
    } else {
      inflow.toSkip--;
      finishIfCaughtUp();
    }
    return true;
  }

  boolean holdsEvent(byte[] event) {
    if (eventsFlow) {
      return false;
    }
    if (MarkerBoundary.counts(event)) {
      events.add(event);
    } else if (marker >= 0) {
      removals.add(event);
    }
    if (marker < 0 && events.size() >= 2 * LOOK_BACK) {
      events.subList(0, LOOK_BACK).clear();
    }
    checkRoom(events);
    checkRoom(removals);
    return true;
  }

  private void checkRoom(List<?> held) {
    if (held.size() > MigrationSource.MAX_HELD) {
      refuse("more than " + MigrationSource.MAX_HELD + " messages waited");
    }
  }

  void marked(int ticket) {
    if (ticket == request.ticket() && marker < 0) {
      marker = events.size();
      releaseEvents();
    }
  }

  void take(MigrationMessage migrationMessage) {
    if (migrationMessage.ticket() != request.ticket()) {
      return;
    }
    if (migrationMessage.step() == MigrationMessage.Step.ABORT) {
      stop("the source has given up");
    } else if (!around.cluster().membership().holds(self)) {
      refuse("it is cut off from ZooKeeper");
    } else {
      takeOver(migrationMessage.reader());
    }
  }

  private void takeOver(Reader in) {
    int version = in.u32();
    MastershipRecord mastership =
        around
            .cluster()
            .masterships()
            .note(
                attachment.id(),
                MastershipRecord.of(Optional.of(new Ledger.Entry(in.block(), version))));
    Map<String, Long> done = new HashMap<>();
    in.list(each -> done.put(each.text(), each.u64()));
    boundary = MarkerBoundary.read(in);
    around.clusterBackends().following().stream()
        .filter(clusterBackend -> !inflows.containsKey(clusterBackend))
        .forEach(
            clusterBackend ->
                clusterBackend.tell(
                    new Notice(Notice.Event.OWNED, attachment.id(), mastership.epoch(), 0)));
    attachment.inherit(
        self,
        mastership.epoch(),
        in.rest(),
        () -> releaseCommands(done),
        () -> {
          hasRole = true;
          releaseEvents();
          finishIfCaughtUp();
        });
    releaseEvents();
  }

  /** {@code done} says how many of each backend's the source has carried out. */
  private void releaseCommands(Map<String, Long> done) {
    inflows.forEach(
        (clusterBackend, inflow) -> {
          long count = done.getOrDefault(clusterBackend.key(), 0L);
          inflow.toSkip = Math.max(0, count - inflow.held.size());
          inflow.held.stream()
              .skip(count)
              .forEach(command -> around.clusterBackends().deliver(clusterBackend, command));
          inflow.held.clear();
        });
  }

  /** Once the switch has granted the role, all that the source has seen has come here too. */
  private void releaseEvents() {
    if (isCurrent()
        && !eventsFlow
        && boundary != null
        && marker >= 0
        && (hasRole || boundary.fits(events, marker))) {
      eventsFlow = true;
      removals.forEach(attachment::deliver);
      events.subList(boundary.find(events, marker), events.size()).forEach(attachment::deliver);
      finishIfCaughtUp();
    }
  }

  /** Events may flow before the switch has answered, but it can still refuse the role. */
  private void finishIfCaughtUp() {
    if (isCurrent()
        && hasRole
        && eventsFlow
        && inflows.values().stream().allMatch(it -> it.begun && it.toSkip == 0)) {
      end();
      request.answer(MigrationMessage.Step.DONE, new Writer()).send(around.cluster(), source);
    }
  }

  /**
   * The source starts over if it still can, in case the backend has left this engine alone.
   * Otherwise the switch moves without it, and it meets the switch anew if it comes back.
   */
  void backendLeft(ClusterBackend clusterBackend) {
    if (inflows.remove(clusterBackend) != null) {
      answer(MigrationMessage.Step.LACKING, "the backend " + clusterBackend + " has left it");
      finishIfCaughtUp();
    }
  }

  /** After the handover the source is no longer needed. */
  void sourceLost() {
    if (boundary == null) {
      stop("the source is gone");
    }
  }

  void refuse(String cause) {
    if (isCurrent()) {
      answer(MigrationMessage.Step.REFUSED, cause);
      stop(cause);
    }
  }

  private void answer(MigrationMessage.Step step, String cause) {
    request.answer(step, new Writer().text(cause)).send(around.cluster(), source);
  }

  private void stop(String cause) {
    end();
    attachment.lose(cause);
  }

  private void end() {
    deadline.close();
    attachment.arrival = null;
  }
}
