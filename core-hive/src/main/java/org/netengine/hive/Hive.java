package org.netengine.hive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.network.Incidents;
import org.netengine.hive.bee.CellDirectory;
import org.netengine.hive.bee.LocalBees;
import org.netengine.hive.driver.Driver;
import org.netengine.hive.driver.TimerHandler;
import org.netengine.hive.insight.BeeReport;
import org.netengine.hive.insight.ReportCollector;
import org.netengine.hive.insight.TrafficMeter;
import org.netengine.hive.messaging.BatchSender;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveMessage;
import org.netengine.hive.messaging.HivePeers;
import org.netengine.hive.messaging.HiveScheduler;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.hive.model.OutgoingMessage;

/** One application on one engine. Use it on its scheduler's thread. */
public final class Hive implements Registration {
  private static final long SWEEP_MILLIS = 500;

  private final Cluster cluster;
  private final Placement placement;
  private final HiveContext site;
  private final CellDirectory directory;
  private final BatchSender batchSender;
  private final LocalBees localBees;
  private final Driver driver;
  private final ReportCollector survey;
  private final List<Registration> registrations = new ArrayList<>();

  /** What an engine lends a hive. */
  public record Host(
      Cluster cluster,
      HiveScheduler scheduler,
      Incidents incidents,
      RandomGenerator random,
      Driver.Wire wire) {}

  public Hive(String module, HandlerRegistry program, Placement placement, Host host) {
    this.placement = placement;
    cluster = host.cluster();
    String name = sharedName(module, program);
    HivePeers peers = new HivePeers(cluster, name, host.scheduler(), host.incidents());
    site =
        new HiveContext(module, program, host.scheduler(), peers, host.incidents(), host.random());
    TrafficMeter meter = new TrafficMeter();
    directory = new CellDirectory(site, cluster.ledger(name));
    batchSender = new BatchSender(site, directory);
    localBees = new LocalBees(site, directory, cluster.board(name), batchSender, meter);
    driver = new Driver(site, directory, batchSender, meter, host.wire());
    survey = new ReportCollector(site, meter, localBees, placement.capacity());
  }

  /**
   * Of the ledger, the board and the topic. Hives that could not understand each other never meet.
   */
  private static String sharedName(String module, HandlerRegistry program) {
    UUID layout = UUID.nameUUIDFromBytes((module + "\n" + program.layout()).getBytes(UTF_8));
    return "hive%d-%s-%016x"
        .formatted(
            HivePeers.FORMAT, module.replaceAll("\\W", ""), layout.getLeastSignificantBits());
  }

  public void start() {
    HiveScheduler scheduler = site.scheduler();
    registrations.add(cluster.watch(() -> scheduler.execute(this::clusterChanged)));
    registrations.add(site.peers().listen(this::received));
    registrations.add(directory.watch(this::entryChanged));
    clusterChanged();
    scheduler.every(SWEEP_MILLIS, this::sweep);
    if (placement.intervalMillis() > 0) {
      scheduler.every(placement.intervalMillis(), survey::optimise);
    }
    for (Handler handler : site.program().handlers()) {
      handler
          .period()
          .ifPresent(
              period ->
                  scheduler.every(
                      period.toMillis(),
                      new TimerHandler(site, directory, localBees, batchSender, handler)::tick));
    }
  }

  private void clusterChanged() {
    HivePeers peers = site.peers();
    EngineId before = peers.self();
    if (peers.refresh()) {
      localBees.reviewAll();
      batchSender.sweep();
      if (!peers.self().equals(before)) {
        driver.startAfresh();
      }
    }
    batchSender.wake();
  }

  private void entryChanged(String cell) {
    localBees.review(cell);
    batchSender.wake();
  }

  private void sweep() {
    localBees.sweep();
    batchSender.sweep();
    driver.sweep();
  }

  private void received(EngineId from, HiveMessage note) {
    if (note instanceof HiveMessage.Batch batch) {
      OutgoingMessage.switchNamed(batch.to())
          .ifPresentOrElse(
              datapath -> driver.take(from, datapath, batch), () -> localBees.take(from, batch));
    } else if (note instanceof HiveMessage.Receipt receipt) {
      batchSender.received(receipt);
    } else if (note instanceof HiveMessage.Join join) {
      localBees.join(join);
    } else if (note instanceof HiveMessage.Move move) {
      localBees.move(move);
    } else if (note instanceof HiveMessage.Question question) {
      survey.answer(from, question);
    } else if (note instanceof HiveMessage.Answer answer) {
      survey.received(from, answer);
    }
  }

  public Driver driver() {
    return driver;
  }

  /** Asks every engine, and gives the taker the result. */
  public void status(Consumer<HiveStatus> taker) {
    survey.status(taker);
  }

  /** The names of the bees on this engine. */
  public List<String> bees() {
    return localBees.residents().stream().map(BeeReport::name).toList();
  }

  /** Has one of them migrate, as the optimiser would. */
  public void move(String bee, EngineId to) {
    localBees.move(new HiveMessage.Move(bee, to));
  }

  /** Stop the scheduler too. The bees' backups stay, for the next hive of this module. */
  @Override
  public void close() {
    registrations.forEach(Registration::close);
  }
}
