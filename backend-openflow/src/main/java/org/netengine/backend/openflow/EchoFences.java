package org.netengine.backend.openflow;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/**
 * Guesses when a controller has finished with an event. It gets one event at a time, and then
 * rounds of echoes on every switch, until a round after the first brings no command. One echo would
 * not do: its reply can overtake what the handler wrote.
 */
final class EchoFences {
  /** A controller that never stops sending must not hold its event open for ever. */
  private static final int MAX_ROUNDS = 50;

  /** The core gives up long before this many wait. */
  private static final int MAX_WAITING = 100_000;

  /** Above the XIDs of the core's own echoes. */
  private static final int FIRST_XID = 0x7F000000;

  /** What the guessing needs. */
  interface Controller {
    void sendEcho(DatapathId id, int xid);

    void after(Duration delay, Runnable task);
  }

  /** A handshake has nothing to deliver, and starts once the switches in it have been described. */
  private record Event(int nxid, Runnable deliver, Duration quiet, List<Runnable> fences) {}

  private record Request(DatapathId id, int xid) {}

  private final Controller controller;
  private final Deque<Event> waiting = new ArrayDeque<>();
  private final Set<DatapathId> known = new LinkedHashSet<>();
  private final Set<DatapathId> shakingHands = new HashSet<>();
  private final Set<DatapathId> echoing = new HashSet<>();
  private final Set<Request> barriers = new HashSet<>();
  private @Nullable Event open;
  private int rounds;
  private int xid = FIRST_XID;
  private boolean active;
  private boolean roundOpen;

  EchoFences(Controller controller) {
    this.controller = controller;
  }

  void event(int nxid, Runnable deliver, Duration quiet, Runnable fence) {
    if (waiting.size() < MAX_WAITING) {
      waiting.add(new Event(nxid, deliver, quiet, new ArrayList<>(List.of(fence))));
      proceed();
    }
  }

  /** Switches that come together share one wait. */
  void handshake(DatapathId id, Duration quiet, Runnable fence) {
    shakingHands.add(id);
    Event last = waiting.isEmpty() ? open : waiting.getLast();
    if (last != null && last.nxid == 0) {
      last.fences.add(fence);
      active = true;
    } else {
      event(0, () -> {}, quiet, fence);
    }
  }

  /** The controller has been given a switch's features. */
  void switchKnown(DatapathId id) {
    known.add(id);
    shakingHands.remove(id);
    proceed();
  }

  boolean isShakingHands(DatapathId id) {
    return shakingHands.contains(id);
  }

  void switchGone(DatapathId id) {
    known.remove(id);
    shakingHands.remove(id);
    barriers.removeIf(request -> request.id.equals(id));
    echoed(id);
  }

  void clear() {
    waiting.clear();
    open = null;
  }

  /** Notes a message from the controller, and returns the nxid that it goes under. */
  int sent(DatapathId id, Kind kind, int messageXid) {
    if (open == null) {
      return 0;
    }
    // It may be holding a packet back until the barrier is answered.
    if (kind == Kind.BARRIER_REQUEST) {
      barriers.add(new Request(id, messageXid));
    }
    active |=
        open.nxid == 0
            || kind == Kind.FLOW_MOD
            || kind == Kind.PACKET_OUT
            || kind == Kind.GROUP_MOD
            || kind == Kind.BARRIER_REQUEST;
    return open.nxid;
  }

  void replied(DatapathId id, int replyXid) {
    if (barriers.remove(new Request(id, replyXid))) {
      active = true;
      proceed();
    }
  }

  boolean isEcho(DatapathId id, int replyXid) {
    return replyXid == xid && echoing.contains(id);
  }

  void echoed(DatapathId id) {
    echoing.remove(id);
    proceed();
  }

  private void proceed() {
    if (open == null && !waiting.isEmpty()) {
      open = waiting.remove();
      rounds = 0;
      roundOpen = false;
      open.deliver.run();
    }
    Event event = open;
    if (event == null
        || !echoing.isEmpty()
        || !barriers.isEmpty()
        || (event.nxid == 0 && !shakingHands.isEmpty())) {
      return;
    }
    if (rounds < MAX_ROUNDS && (active || rounds < 2)) {
      startRound();
    } else if (event.quiet.isZero() || rounds >= MAX_ROUNDS) {
      finish(event);
    } else if (roundOpen) {
      roundOpen = false;
      int round = xid;
      controller.after(event.quiet, () -> afterQuiet(event, round));
    }
  }

  private void startRound() {
    rounds++;
    active = false;
    roundOpen = true;
    xid = xid == Integer.MAX_VALUE ? FIRST_XID : xid + 1;
    echoing.addAll(known);
    known.forEach(id -> controller.sendEcho(id, xid));
    if (known.isEmpty()) {
      proceed();
    }
  }

  private void afterQuiet(Event event, int round) {
    if (open == null || round != xid) {
      return;
    }
    if (active) {
      proceed();
    } else {
      finish(event);
    }
  }

  private void finish(Event event) {
    open = null;
    event.fences.forEach(Runnable::run);
    // Not at once: with no switch left, a long queue would be worked off by recursion.
    if (known.isEmpty()) {
      controller.after(Duration.ZERO, this::proceed);
    } else {
      proceed();
    }
  }
}
