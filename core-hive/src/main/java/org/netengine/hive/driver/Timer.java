package org.netengine.hive.driver;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.hive.Tick;
import org.netengine.hive.bee.Colony;
import org.netengine.hive.bee.Directory;
import org.netengine.hive.model.Cells;
import org.netengine.hive.model.Draft;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.Program;
import org.netengine.hive.post.Courier;
import org.netengine.hive.post.Letter;
import org.netengine.hive.post.Outbox;
import org.netengine.hive.post.Site;
import org.netengine.hive.post.Trouble;

/** One timer's handler. Each engine ticks for the cells that it holds, so ticks cross no wire. */
public final class Timer implements Program.Outlook {
  private final Site site;
  private final Directory directory;
  private final Colony colony;
  private final Handler handler;
  private final Outbox outbox;

  public Timer(Site site, Directory directory, Colony colony, Courier courier, Handler handler) {
    this.site = site;
    this.directory = directory;
    this.colony = colony;
    this.handler = handler;
    outbox = new Outbox(courier, letter -> {});
  }

  /** A cell whose last tick has yet to be handled misses this one. */
  public void tick() {
    Set<String> behind = outbox.cells().collect(Collectors.toSet());
    List<Draft> drafts;
    try {
      drafts = site.program().address(handler, new Tick(site.scheduler().now()), this);
    } catch (RuntimeException e) {
      site.report(
          Trouble.HANDLER_FAILED, () -> "a tick does not reach " + handler.name() + ": " + e);
      return;
    }
    drafts =
        drafts.stream().filter(it -> !behind.contains(it.cells().get(0)) && isOurs(it)).toList();
    if (!directory.hasRoomFor(drafts)) {
      site.report(Trouble.OVERLOAD, () -> "there is no room for the cells of " + handler.name());
      return;
    }
    outbox.write(Letter.TIMER, drafts, null);
    outbox.release(outbox.added());
  }

  private boolean isOurs(Draft draft) {
    return directory
        .homeOf(draft.cells().get(0))
        .map(site.peers()::isSelf)
        .orElseGet(site.peers()::leads);
  }

  @Override
  public Collection<String> cellsUnder(String prefix) {
    return colony.cellsUnder(prefix);
  }

  @Override
  public String emptyCell() {
    return Cells.empty("timers");
  }
}
