package org.netengine.hive.bee;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.EngineId;
import org.netengine.hive.insight.BeeReport;
import org.netengine.hive.insight.ReportCollector;
import org.netengine.hive.insight.TrafficMeter;
import org.netengine.hive.messaging.BatchSender;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveMessage;

/** The bees on this engine. It keeps them to what the directory says. */
public final class LocalBees implements ReportCollector.Census {
  /**
   * A sender adopts a homeless bee at once, near itself. Failing that, one engine does after this.
   */
  private static final long GRACE_MILLIS = 2000;

  /** And after this any engine, in case that one does not run the module. */
  private static final long LAST_RESORT_MILLIS = 5 * GRACE_MILLIS;

  final HiveContext site;
  final CellDirectory directory;
  final Backups backups;
  final BatchSender batchSender;
  final TrafficMeter meter;
  private final Map<String, Bee> bees = new LinkedHashMap<>();

  /** The bees that need another look, and since when. */
  private final Map<String, Long> unsettled = new LinkedHashMap<>();

  public LocalBees(
      HiveContext site,
      CellDirectory directory,
      Board board,
      BatchSender batchSender,
      TrafficMeter meter) {
    this.site = site;
    this.directory = directory;
    backups = new Backups(board, site.scheduler());
    this.batchSender = batchSender;
    this.meter = meter;
  }

  /** A cell's entry has changed. */
  public void review(String cell) {
    Bee former = bees.get(cell);
    if (former != null && (!isHome(cell) || former.version != directory.versionOf(cell))) {
      dismiss(former);
    }
    String name = directory.beeOf(cell);
    unsettled.remove(cell);
    if (isHome(name)) {
      beeNamed(name).absorbUnder(cell);
    } else if (isHomeless(name)) {
      unsettled.putIfAbsent(name, site.scheduler().now());
    }
  }

  /** The engines have changed. */
  public void reviewAll() {
    directory.cells().forEach(this::review);
  }

  private boolean isHome(String bee) {
    return directory.parentOf(bee).isEmpty()
        && directory.homeOf(bee).filter(site.peers()::isSelf).isPresent();
  }

  private boolean isHomeless(String bee) {
    return directory.isInUse(bee)
        && directory.parentOf(bee).isEmpty()
        && directory.homeOf(bee).isEmpty();
  }

  private Bee beeNamed(String name) {
    Bee bee = bees.get(name);
    if (bee == null) {
      bee = new Bee(this, name);
      bees.put(name, bee);
      bee.start();
    }
    return bee;
  }

  /** Forgets a bee. If it is still to be here, it comes back from its backup at the next sweep. */
  void dismiss(Bee bee) {
    if (bees.remove(bee.name, bee)) {
      bee.close();
      unsettled.putIfAbsent(bee.name, site.scheduler().now());
    }
  }

  public void take(EngineId from, HiveMessage.Batch batch) {
    Bee bee = bees.get(batch.to());
    if (bee != null
        && batch.letters().stream()
            .flatMap(letter -> letter.cells().stream())
            .allMatch(cell -> directory.beeOf(cell).equals(bee.name))) {
      bee.take(from, batch);
    } else {
      site.peers().send(from, new HiveMessage.Receipt(batch.id(), false));
    }
  }

  public void join(HiveMessage.Join request) {
    Bee bee = bees.get(request.bee());
    if (bee != null) {
      bee.join(request.into());
    }
  }

  public void move(HiveMessage.Move request) {
    Bee bee = bees.get(request.bee());
    if (bee != null && site.peers().isMember(request.to()) && !site.peers().isSelf(request.to())) {
      bee.moveTo(request.to());
    }
  }

  public void sweep() {
    directory.askAgain();
    List.copyOf(bees.values()).forEach(Bee::sweep);
    if (site.peers().isJoined()) {
      new LinkedHashMap<>(unsettled).forEach(this::settle);
    }
  }

  private void settle(String bee, long since) {
    if (!isHomeless(bee)) {
      review(bee);
      return;
    }
    List<EngineId> engines = site.peers().engines();
    boolean chosen =
        !engines.isEmpty()
            && site.peers()
                .isSelf(engines.get(Math.floorMod(CellDirectory.scatter(bee), engines.size())));
    if (site.scheduler().now() - since >= (chosen ? GRACE_MILLIS : LAST_RESORT_MILLIS)) {
      directory.claim(bee);
    }
  }

  /** The cells on this engine that have a value, and whose names start so. */
  public List<String> cellsUnder(String prefix) {
    return bees.values().stream().flatMap(bee -> bee.cellsUnder(prefix).stream()).toList();
  }

  @Override
  public String beeOf(String cell) {
    return directory.beeOf(cell);
  }

  @Override
  public Optional<EngineId> homeOf(String bee) {
    return directory.homeOf(bee);
  }

  @Override
  public CompletableFuture<?> probe() {
    return backups.call(board -> board.read(Set.of("probe")));
  }

  @Override
  public List<BeeReport> residents() {
    return bees.values().stream().map(Bee::resident).toList();
  }
}
