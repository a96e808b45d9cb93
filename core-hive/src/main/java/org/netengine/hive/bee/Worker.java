package org.netengine.hive.bee;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.UndeclaredCellException;
import org.netengine.hive.insight.Meter;
import org.netengine.hive.insight.Tally;
import org.netengine.hive.model.Draft;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.Program;
import org.netengine.hive.model.Run;
import org.netengine.hive.post.Letter;
import org.netengine.hive.post.Outbox;
import org.netengine.hive.post.Site;
import org.netengine.hive.post.Trouble;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the handlers of one bee, each as a transaction on its comb and its outbox. */
final class Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);

  /** A bee that held back its senders could wait for itself, so the call that overfills fails. */
  private static final int MAX_LETTERS = 2 * Directory.MAX_CELLS;

  private static final long MAX_LETTER_BYTES = 16L * Program.MAX_BYTES;

  private final Site site;
  private final Directory directory;
  private final Meter meter;
  private final String bee;
  private final Comb comb;
  private final Outbox outbox;
  private final Tally tally;

  Worker(
      Site site,
      Directory directory,
      Meter meter,
      String bee,
      Comb comb,
      Outbox outbox,
      Tally tally) {
    this.site = site;
    this.directory = directory;
    this.meter = meter;
    this.bee = bee;
    this.comb = comb;
    this.outbox = outbox;
    this.tally = tally;
  }

  /** Handles a letter, unless it is a repeat. */
  void handle(EngineId from, Letter letter) {
    if (!comb.mark(letter)) {
      return;
    }
    meter.received(from, letter);
    Optional<Handler> handler = site.program().handler(letter.draft().handler());
    if (handler.isEmpty()) {
      site.report(
          Trouble.BAD_NOTE,
          () -> from + " has a handler " + letter.draft().handler() + " that this engine lacks");
      return;
    }
    long start = System.nanoTime();
    List<Draft> drafts = new ArrayList<>();
    boolean shed = false;
    for (String cell : Run.callsOf(handler.get(), letter.draft(), comb)) {
      shed |= !call(handler.get(), letter.draft(), cell, drafts);
    }
    // An event that lost a call to overload stays unfenced, so that the core drops its packet.
    comb.keep(outbox.write(bee, drafts, shed ? null : letter.cause()), outbox.stamp());
    tally.count(letter, System.nanoTime() - start);
  }

  /** Adds what one call emits to the drafts. Returns false if there was no room for it. */
  private boolean call(Handler handler, Draft message, String cell, List<Draft> drafts) {
    long start = System.nanoTime();
    Run run = new Run(site.program(), handler, comb, directory.outlook(outbox));
    try {
      run.call(message, cell);
    } catch (Exception | AssertionError | LinkageError | StackOverflowError e) {
      LOG.debug("Handler {} of {} failed", handler.name(), site.module(), e);
      fail(handler, Trouble.HANDLER_FAILED, describe(e));
      return true;
    }
    List<Draft> emitted = run.drafts();
    if (!directory.hasRoomFor(emitted)) {
      fail(
          handler,
          Trouble.OVERLOAD,
          "it needs a new cell, and " + Directory.MAX_CELLS + " are in use");
      return false;
    }
    if (!emitted.isEmpty()
        && (outbox.size() + drafts.size() + emitted.size() > MAX_LETTERS
            || outbox.bytes() > MAX_LETTER_BYTES)) {
      fail(handler, Trouble.OVERLOAD, "too many messages of bee " + bee + " wait to be delivered");
      return false;
    }
    run.writes().forEach(comb::write);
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
