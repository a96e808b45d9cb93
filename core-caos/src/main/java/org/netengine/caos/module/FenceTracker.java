package org.netengine.caos.module;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.ModuleLink;
import org.netengine.netip.DatapathId;

/** The events that one connected module has been given and has not yet fenced. */
public final class FenceTracker {
  /** How long a module without fences must be quiet for its event to count as over. */
  private static final long QUIET = Duration.ofMillis(20).toNanos();

  /**
   * A module that is busy with other things, and never sends an optional fence, is not waited for
   * for ever.
   */
  private static final int MAX_EXTENSIONS = 10;

  /** How old its oldest open event is when a module counts as behind. */
  public static final long BEHIND = Duration.ofMillis(500).toNanos();

  private final ModuleState member;
  private final ModuleLink link;
  private final EventLoop loop;
  private final IntSupplier nxids;
  private final Consumer<String> failed;
  private final Map<Integer, FencedEvent> open = new LinkedHashMap<>();
  private final Deque<FencedEvent> waiting = new ArrayDeque<>();
  private final Map<Integer, Consumer<Boolean>> optionalFences = new HashMap<>();
  private @Nullable Registration timer;
  private long heardAt;
  private long fencedAt;
  private int latestFenced;

  /** {@code failed} hears the cause when the module stops fencing. */
  FenceTracker(
      ModuleState member,
      ModuleLink link,
      EventLoop loop,
      IntSupplier nxids,
      Consumer<String> failed) {
    this.member = member;
    this.link = link;
    this.loop = loop;
    this.nxids = nxids;
    this.failed = failed;
    heardAt = loop.now();
    fencedAt = heardAt;
  }

  public ModuleLink link() {
    return link;
  }

  public void ask(FencedEvent question) {
    waiting.add(question);
    sendWaiting();
  }

  private void sendWaiting() {
    while (!waiting.isEmpty() && (open.isEmpty() || member.spec().fences())) {
      FencedEvent question = waiting.remove();
      byte[] message = question.message();
      question.asked(nxids.getAsInt(), loop.now());
      open.put(question.nxid(), question);
      link.send(question.nxid(), question.datapath(), message);
    }
    if (timer == null && !open.isEmpty()) {
      timer = loop.schedule(Duration.ofNanos(deadline() - loop.now()), this::checkDeadline);
    }
  }

  /**
   * Sends an event whose fence is welcome but not owed. The task runs at the fence, or once the
   * module has been quiet for the limit. It hears whether the module's handler threw.
   *
   * @return the event's nxid
   */
  public int tell(DatapathId datapath, byte[] message, Duration limit, Consumer<Boolean> then) {
    int nxid = nxids.getAsInt();
    optionalFences.put(nxid, then);
    link.send(nxid, datapath, message);
    giveUpWhenQuiet(nxid, limit, 1);
    return nxid;
  }

  private void giveUpWhenQuiet(int nxid, Duration limit, int round) {
    long since = loop.now();
    loop.schedule(
        limit,
        () -> {
          if (optionalFences.containsKey(nxid) && heardAt > since && round < MAX_EXTENSIONS) {
            giveUpWhenQuiet(nxid, limit, round + 1);
          } else {
            takeOptionalFence(nxid, false);
          }
        });
  }

  private boolean takeOptionalFence(int nxid, boolean threw) {
    Consumer<Boolean> then = optionalFences.remove(nxid);
    if (then != null) {
      then.accept(threw);
    }
    return then != null;
  }

  /** Notes that the module sent a command, and returns the open event that it belongs to. */
  public @Nullable FencedEvent heard(int nxid) {
    heardAt = loop.now();
    return nxid == 0 && !member.spec().fences() && !open.isEmpty() ? oldest() : open.get(nxid);
  }

  /** Whether the events that wait for it should no longer hold back those of other flows. */
  public boolean isBehind() {
    return !open.isEmpty() && loop.now() - oldest().askedAt() >= BEHIND;
  }

  /**
   * Ends an event, whose handler may have thrown. Returns false if the module has no such event.
   */
  public boolean fence(int nxid, boolean threw) {
    FencedEvent question = open.remove(nxid);
    if (question == null) {
      return takeOptionalFence(nxid, threw);
    }
    fencedAt = loop.now();
    latestFenced = nxid;
    member.noteAnswer(fencedAt - question.askedAt());
    question.fenced(threw);
    sendWaiting();
    return true;
  }

  private FencedEvent oldest() {
    return open.values().iterator().next();
  }

  /** A module that works through a backlog is alive, however long each event has waited. */
  private long deadline() {
    long asked = oldest().askedAt();
    long timeout = member.timeout().toNanos();
    if (member.spec().fences()) {
      return Math.max(asked, fencedAt) + timeout;
    }
    return Math.min(Math.max(asked, heardAt) + QUIET, asked + timeout);
  }

  private void checkDeadline() {
    timer = null;
    long now = loop.now();
    if (!open.isEmpty() && deadline() <= now) {
      if (member.spec().fences()) {
        failed.accept("it sent no fence for " + member.timeout().toMillis() + " ms");
      } else {
        fence(oldest().nxid(), false);
      }
    }
    // An event that the module passed over would hold up its switch for ever.
    while (!open.isEmpty()
        && latestFenced - oldest().nxid() > 0
        && oldest().askedAt() + member.timeout().toNanos() <= now) {
      FencedEvent skipped = oldest();
      open.remove(skipped.nxid());
      skipped.unanswered(false);
    }
    sendWaiting();
  }

  /** Makes a changed timeout count for the events that are open. */
  void restartTimer() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
    sendWaiting();
  }

  /** Takes back the events of a switch that the module has been told is gone. */
  public void withdraw(DatapathId datapath) {
    List<FencedEvent> gone =
        Stream.concat(open.values().stream(), waiting.stream())
            .filter(it -> it.datapath().equals(datapath))
            .toList();
    open.values().removeIf(it -> it.datapath().equals(datapath));
    waiting.removeIf(it -> it.datapath().equals(datapath));
    gone.forEach(question -> question.unanswered(true));
    sendWaiting();
  }

  /** Gives up every event, and returns them in order. */
  List<FencedEvent> abandon() {
    List<FencedEvent> abandoned = new ArrayList<>(open.values());
    abandoned.addAll(waiting);
    open.clear();
    waiting.clear();
    restartTimer();
    return abandoned;
  }
}
