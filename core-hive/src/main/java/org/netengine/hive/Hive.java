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
import org.netengine.hive.bee.Colony;
import org.netengine.hive.bee.Directory;
import org.netengine.hive.driver.Driver;
import org.netengine.hive.driver.Timer;
import org.netengine.hive.insight.Meter;
import org.netengine.hive.insight.Resident;
import org.netengine.hive.insight.Survey;
import org.netengine.hive.model.Draft;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.Program;
import org.netengine.hive.post.Courier;
import org.netengine.hive.post.Note;
import org.netengine.hive.post.Peers;
import org.netengine.hive.post.Scheduler;
import org.netengine.hive.post.Site;

/** One application on one engine. Use it on its scheduler's thread. */
public final class Hive implements Registration {
  private static final long SWEEP_MILLIS = 500;

  private final Cluster cluster;
  private final Placement placement;
  private final Site site;
  private final Directory directory;
  private final Courier courier;
  private final Colony colony;
  private final Driver driver;
  private final Survey survey;
  private final List<Registration> registrations = new ArrayList<>();

  /** What an engine lends a hive. */
  public record Host(
      Cluster cluster,
      Scheduler scheduler,
      Incidents incidents,
      RandomGenerator random,
      Driver.Wire wire) {}

  public Hive(String module, Program program, Placement placement, Host host) {
    this.placement = placement;
    cluster = host.cluster();
    String name = sharedName(module, program);
    Peers peers = new Peers(cluster, name, host.scheduler(), host.incidents());
    site = new Site(module, program, host.scheduler(), peers, host.incidents(), host.random());
    Meter meter = new Meter();
    directory = new Directory(site, cluster.ledger(name));
    courier = new Courier(site, directory);
    colony = new Colony(site, directory, cluster.board(name), courier, meter);
    driver = new Driver(site, directory, courier, meter, host.wire());
    survey = new Survey(site, meter, colony, placement.capacity());
  }

  /**
   * Of the ledger, the board and the topic. Hives that could not understand each other never meet.
   */
  private static String sharedName(String module, Program program) {
    UUID layout = UUID.nameUUIDFromBytes((module + "\n" + program.layout()).getBytes(UTF_8));
    return "hive%d-%s-%016x"
        .formatted(Peers.FORMAT, module.replaceAll("\\W", ""), layout.getLeastSignificantBits());
  }

  public void start() {
    Scheduler scheduler = site.scheduler();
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
                      new Timer(site, directory, colony, courier, handler)::tick));
    }
  }

  private void clusterChanged() {
    Peers peers = site.peers();
    EngineId before = peers.self();
    if (peers.refresh()) {
      colony.reviewAll();
      courier.sweep();
      if (!peers.self().equals(before)) {
        driver.startAfresh();
      }
    }
    courier.wake();
  }

  private void entryChanged(String cell) {
    colony.review(cell);
    courier.wake();
  }

  private void sweep() {
    colony.sweep();
    courier.sweep();
    driver.sweep();
  }

  private void received(EngineId from, Note note) {
    if (note instanceof Note.Batch batch) {
      Draft.switchNamed(batch.to())
          .ifPresentOrElse(
              datapath -> driver.take(from, datapath, batch), () -> colony.take(from, batch));
    } else if (note instanceof Note.Receipt receipt) {
      courier.received(receipt);
    } else if (note instanceof Note.Join join) {
      colony.join(join);
    } else if (note instanceof Note.Move move) {
      colony.move(move);
    } else if (note instanceof Note.Question question) {
      survey.answer(from, question);
    } else if (note instanceof Note.Answer answer) {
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
    return colony.residents().stream().map(Resident::name).toList();
  }

  /** Has one of them migrate, as the optimiser would. */
  public void move(String bee, EngineId to) {
    colony.move(new Note.Move(bee, to));
  }

  /** Stop the scheduler too. The bees' backups stay, for the next hive of this module. */
  @Override
  public void close() {
    registrations.forEach(Registration::close);
  }
}
