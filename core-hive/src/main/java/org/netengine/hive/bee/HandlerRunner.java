package org.netengine.hive.bee;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.UndeclaredCellException;
import org.netengine.hive.insight.SenderCounts;
import org.netengine.hive.insight.TrafficMeter;
import org.netengine.hive.messaging.Envelope;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveIncidents;
import org.netengine.hive.messaging.Outbox;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.HandlerCall;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.hive.model.OutgoingMessage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the handlers of one bee, each as a transaction on its state and its outbox. */
final class HandlerRunner {
  private static final Logger LOG = LoggerFactory.getLogger(HandlerRunner.class);

  /** A bee that held back its senders could wait for itself, so the call that overfills fails. */
  private static final int MAX_LETTERS = 2 * CellDirectory.MAX_CELLS;

  private static final long MAX_LETTER_BYTES = 16L * HandlerRegistry.MAX_BYTES;

  private final HiveContext site;
  private final CellDirectory directory;
  private final TrafficMeter meter;
  private final String bee;
  private final BeeState beeState;
  private final Outbox outbox;
  private final SenderCounts tally;

  HandlerRunner(
      HiveContext site,
      CellDirectory directory,
      TrafficMeter meter,
      String bee,
      BeeState beeState,
      Outbox outbox,
      SenderCounts tally) {
    this.site = site;
    this.directory = directory;
    this.meter = meter;
    this.bee = bee;
    this.beeState = beeState;
    this.outbox = outbox;
    this.tally = tally;
  }

  /** Handles a letter, unless it is a repeat. */
  void handle(EngineId from, Envelope letter) {
    if (!beeState.mark(letter)) {
      return;
    }
    meter.received(from, letter);
    Optional<Handler> handler = site.program().handler(letter.draft().handler());
    if (handler.isEmpty()) {
      site.report(
          HiveIncidents.BAD_NOTE,
          () -> from + " has a handler " + letter.draft().handler() + " that this engine lacks");
      return;
    }
    long start = System.nanoTime();
    List<OutgoingMessage> drafts = new ArrayList<>();
    boolean shed = false;
    for (String cell : HandlerCall.callsOf(handler.get(), letter.draft(), beeState)) {
      shed |= !call(handler.get(), letter.draft(), cell, drafts);
    }
    // An event that lost a call to overload stays unfenced, so that the core drops its packet.
    beeState.keep(outbox.write(bee, drafts, shed ? null : letter.cause()), outbox.stamp());
    tally.count(letter, System.nanoTime() - start);
  }

  /** Adds what one call emits to the drafts. Returns false if there was no room for it. */
  private boolean call(
      Handler handler, OutgoingMessage message, String cell, List<OutgoingMessage> drafts) {
    long start = System.nanoTime();
    HandlerCall run = new HandlerCall(site.program(), handler, beeState, directory.outlook(outbox));
    try {
      run.call(message, cell);
    } catch (Exception | AssertionError | LinkageError | StackOverflowError e) {
      LOG.debug("Handler {} of {} failed", handler.name(), site.module(), e);
      fail(handler, HiveIncidents.HANDLER_FAILED, describe(e));
      return true;
    }
    List<OutgoingMessage> emitted = run.drafts();
    if (!directory.hasRoomFor(emitted)) {
      fail(
          handler,
          HiveIncidents.OVERLOAD,
          "it needs a new cell, and " + CellDirectory.MAX_CELLS + " are in use");
      return false;
    }
    if (!emitted.isEmpty()
        && (outbox.size() + drafts.size() + emitted.size() > MAX_LETTERS
            || outbox.bytes() > MAX_LETTER_BYTES)) {
      fail(
          handler,
          HiveIncidents.OVERLOAD,
          "too many messages of bee " + bee + " wait to be delivered");
      return false;
    }
    run.writes().forEach(beeState::write);
    drafts.addAll(emitted);
    meter.called(handler, run.kinds(), System.nanoTime() - start);
    return true;
  }

  private static String describe(Throwable failure) {
    if (failure instanceof UndeclaredCellException) {
      return String.valueOf(failure.getMessage());
    }
    return Stream.of(failure.getStackTrace())
        .filter(
            frame ->
                !frame
                    .getClassName()
                    .matches("(java|jdk|com\\.fasterxml|org\\.netengine\\.hive\\.model)\\..*"))
        .findFirst()
        .map(frame -> failure + ", at " + frame.getFileName() + ":" + frame.getLineNumber())
        .orElseGet(failure::toString);
  }

  private void fail(Handler handler, String kind, String cause) {
    meter.failed(handler, cause);
    site.report(kind, () -> "a call of " + handler.name() + " is undone: " + cause);
  }
}
