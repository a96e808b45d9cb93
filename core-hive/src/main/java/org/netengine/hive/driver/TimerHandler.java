package org.netengine.hive.driver;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.hive.Tick;
import org.netengine.hive.bee.CellDirectory;
import org.netengine.hive.bee.LocalBees;
import org.netengine.hive.messaging.BatchSender;
import org.netengine.hive.messaging.Envelope;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveIncidents;
import org.netengine.hive.messaging.Outbox;
import org.netengine.hive.model.Cells;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.hive.model.OutgoingMessage;

/** One timer's handler. Each engine ticks for the cells that it holds, so ticks cross no wire. */
public final class TimerHandler implements HandlerRegistry.Outlook {
  private final HiveContext site;
  private final CellDirectory directory;
  private final LocalBees localBees;
  private final Handler handler;
  private final Outbox outbox;

  public TimerHandler(
      HiveContext site,
      CellDirectory directory,
      LocalBees localBees,
      BatchSender batchSender,
      Handler handler) {
    this.site = site;
    this.directory = directory;
    this.localBees = localBees;
    this.handler = handler;
    outbox = new Outbox(batchSender, letter -> {});
  }

  /** A cell whose last tick has yet to be handled misses this one. */
  public void tick() {
    Set<String> behind = outbox.cells().collect(Collectors.toSet());
    List<OutgoingMessage> drafts;
    try {
      drafts = site.program().address(handler, new Tick(site.scheduler().now()), this);
    } catch (RuntimeException e) {
      site.report(
          HiveIncidents.HANDLER_FAILED, () -> "a tick does not reach " + handler.name() + ": " + e);
      return;
    }
    drafts =
        drafts.stream().filter(it -> !behind.contains(it.cells().get(0)) && isOurs(it)).toList();
    if (!directory.hasRoomFor(drafts)) {
      site.report(
          HiveIncidents.OVERLOAD, () -> "there is no room for the cells of " + handler.name());
      return;
    }
    outbox.write(Envelope.TIMER, drafts, null);
    outbox.release(outbox.added());
  }

  private boolean isOurs(OutgoingMessage draft) {
    return directory
        .homeOf(draft.cells().get(0))
        .map(site.peers()::isSelf)
        .orElseGet(site.peers()::leads);
  }

  @Override
  public Collection<String> cellsUnder(String prefix) {
    return localBees.cellsUnder(prefix);
  }

  @Override
  public String emptyCell() {
    return Cells.empty("timers");
  }
}
