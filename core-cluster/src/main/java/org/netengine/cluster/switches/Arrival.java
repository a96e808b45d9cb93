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
import org.netengine.cluster.backends.Guest;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.Message;
import org.netengine.netip.proxy.Notice;

/**
 * The target's side of a migration. It keeps what it hears until the source says how much of that
 * is done.
 */
final class Arrival {
  /** Longer than the source's, which normally ends a migration that fails. */
  private static final Duration PATIENCE = Departure.PATIENCE.plusSeconds(2);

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

  private final Holding holding;
  private final Surroundings around;
  private final EngineId self;
  private final EngineId source;
  private final Word request;
  private final long sourceEpoch;
  private final Map<Guest, Inflow> inflows = new LinkedHashMap<>();
  private final List<byte[]> events = new ArrayList<>();
  private final List<byte[]> removals = new ArrayList<>();
  private final Registration deadline;

  /** Its place among the events, once it has come. */
  private int marker = -1;

  /** Null until the handover. */
  private @Nullable Seam seam;

  private boolean hasRole;
  private boolean eventsFlow;

  Arrival(
      Holding holding,
      Surroundings around,
      EngineId self,
      EngineId source,
      Word request,
      long sourceEpoch) {
    this.holding = holding;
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

  void start(List<Guest> backends) {
    backends.forEach(guest -> inflows.put(guest, new Inflow()));
    holding.dialogue.askForFeatures();
    holding.dialogue.exchange(
        List.of(Roles.listen(holding.connection.version())),
        answers -> {
          if (isCurrent()) {
            request.answer(Word.Step.READY, new Writer()).send(around.cluster(), source);
            askForCopies();
          }
        });
  }

  EngineId source() {
    return source;
  }

  private boolean isCurrent() {
    return equals(holding.arrival);
  }

  private void askForCopies() {
    List<Guest> late =
        inflows.keySet().stream().filter(it -> !requireNonNull(inflows.get(it)).begun).toList();
    if (isCurrent() && seam == null && !late.isEmpty()) {
      around.loop().schedule(BEFORE_ASKING_AGAIN, this::askForCopies);
      late.forEach(
          guest ->
              guest.tell(
                  new Notice(Notice.Event.WANTED, holding.id(), sourceEpoch, request.ticket())));
    }
  }

  void copiesBegin(Guest guest, int ticket) {
    Inflow inflow = inflows.get(guest);
    if (inflow != null && ticket == request.ticket()) {
      inflow.begun = true;
      finishIfCaughtUp();
    }
  }

  boolean holdsCommand(Guest guest, Message command) {
    Inflow inflow = inflows.get(guest);
    if (inflow == null || !inflow.begun) {
      return inflow != null;
    }
    if (seam == null) {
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
    if (Seam.counts(event)) {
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
    if (held.size() > Departure.MAX_HELD) {
      refuse("more than " + Departure.MAX_HELD + " messages waited");
    }
  }

  void marked(int ticket) {
    if (ticket == request.ticket() && marker < 0) {
      marker = events.size();
      releaseEvents();
    }
  }

  void take(Word word) {
    if (word.ticket() != request.ticket()) {
      return;
    }
    if (word.step() == Word.Step.ABORT) {
      stop("the source has given up");
    } else if (!around.cluster().membership().holds(self)) {
      refuse("it is cut off from ZooKeeper");
    } else {
      takeOver(word.reader());
    }
  }

  private void takeOver(Reader in) {
    int version = in.u32();
    Deed deed =
        around
            .cluster()
            .deeds()
            .note(holding.id(), Deed.of(Optional.of(new Ledger.Entry(in.block(), version))));
    Map<String, Long> done = new HashMap<>();
    in.list(each -> done.put(each.text(), each.u64()));
    seam = Seam.read(in);
    around.guests().following().stream()
        .filter(guest -> !inflows.containsKey(guest))
        .forEach(
            guest -> guest.tell(new Notice(Notice.Event.OWNED, holding.id(), deed.epoch(), 0)));
    holding.inherit(
        self,
        deed.epoch(),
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
        (guest, inflow) -> {
          long count = done.getOrDefault(guest.key(), 0L);
          inflow.toSkip = Math.max(0, count - inflow.held.size());
          inflow.held.stream()
              .skip(count)
              .forEach(command -> around.guests().deliver(guest, command));
          inflow.held.clear();
        });
  }

  /** Once the switch has granted the role, all that the source has seen has come here too. */
  private void releaseEvents() {
    if (isCurrent()
        && !eventsFlow
        && seam != null
        && marker >= 0
        && (hasRole || seam.fits(events, marker))) {
      eventsFlow = true;
      removals.forEach(holding::deliver);
      events.subList(seam.find(events, marker), events.size()).forEach(holding::deliver);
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
      request.answer(Word.Step.DONE, new Writer()).send(around.cluster(), source);
    }
  }

  /**
   * The source starts over if it still can, in case the backend has left this engine alone.
   * Otherwise the switch moves without it, and it meets the switch anew if it comes back.
   */
  void backendLeft(Guest guest) {
    if (inflows.remove(guest) != null) {
      answer(Word.Step.LACKING, "the backend " + guest + " has left it");
      finishIfCaughtUp();
    }
  }

  /** After the handover the source is no longer needed. */
  void sourceLost() {
    if (seam == null) {
      stop("the source is gone");
    }
  }

  void refuse(String cause) {
    if (isCurrent()) {
      answer(Word.Step.REFUSED, cause);
      stop(cause);
    }
  }

  private void answer(Word.Step step, String cause) {
    request.answer(step, new Writer().text(cause)).send(around.cluster(), source);
  }

  private void stop(String cause) {
    end();
    holding.lose(cause);
  }

  private void end() {
    deadline.close();
    holding.arrival = null;
  }
}
