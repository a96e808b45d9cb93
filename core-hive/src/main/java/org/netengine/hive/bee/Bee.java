package org.netengine.hive.bee;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.netengine.api.cluster.EngineId;
import org.netengine.hive.insight.BeeReport;
import org.netengine.hive.insight.SenderCounts;
import org.netengine.hive.messaging.Envelope;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveIncidents;
import org.netengine.hive.messaging.HiveMessage;
import org.netengine.hive.messaging.Outbox;

/**
 * One bee, for as long as it stays on this engine. It handles letters at once, but sends their
 * receipts and what they emitted only after a commit. Letters that come during one share the next.
 */
final class Bee {
  /** How long a delivered letter may stay in the backup, in the hope of sharing a commit. */
  private static final long TIDY_MILLIS = 50;

  /** A sender is remembered for between once and twice this, so a repeat must come sooner. */
  static final long MEMORY_MILLIS = Duration.ofMinutes(10).toMillis();

  private enum Phase {
    LOADING,
    RUNNING,
    STOPPING,
    LEAVING,
    GONE
  }

  private record Delivery(EngineId from, long batch) {}

  final String name;

  /** Of its entry in the directory. */
  final int version;

  private final LocalBees localBees;
  private final HiveContext site;
  private final CellDirectory directory;
  private final BeeStore store;
  private final BeeState beeState;
  private final Outbox outbox;
  private final SenderCounts tally;
  private final HandlerRunner worker;

  /** Batches that wait for the bee to load, to take in another, or to leave. */
  private final Map<Delivery, List<Envelope>> inbox = new LinkedHashMap<>();

  private final Set<Delivery> uncommitted = new LinkedHashSet<>();
  private final Set<String> absorbing = new HashSet<>();
  private final List<BeeStore> absorbed = new ArrayList<>();
  private Supplier<CompletableFuture<Boolean>> departure =
      () -> CompletableFuture.completedFuture(false);
  private Phase phase = Phase.LOADING;
  private Runnable whenLoaded = () -> {};
  private boolean committing;
  private boolean tidying;
  private long forgetAt;

  Bee(LocalBees localBees, String name) {
    this.localBees = localBees;
    this.name = name;
    site = localBees.site;
    directory = localBees.directory;
    version = directory.versionOf(name);
    store = new BeeStore(site, localBees.backups, name);
    beeState = new BeeState(name, store);
    outbox = new Outbox(localBees.batchSender, this::delivered);
    tally = new SenderCounts(site.scheduler()::now);
    worker = new HandlerRunner(site, directory, localBees.meter, name, beeState, outbox, tally);
  }

  /** Seizing first and confirming after means that any later owner will seize after this one. */
  void start() {
    after(store.seize(), seized -> after(directory.confirm(name, version), this::loaded));
  }

  private void loaded(boolean confirmed) {
    if (!confirmed) {
      localBees.dismiss(this);
      return;
    }
    beeState.stamp().ifPresent(outbox::resume);
    inherit(name, store, beeState);
    outbox.release(outbox.added());
    forgetAt = site.scheduler().now() + MEMORY_MILLIS;
    phase = Phase.RUNNING;
    absorbUnder(name);
    work();
    whenLoaded.run();
  }

  private void inherit(String bee, BeeStore from, BeeState content) {
    if (!from.isComplete()) {
      site.report(
          HiveIncidents.CELLS_LOST,
          () -> "part of the backup of bee " + bee + " is gone, so its cells start empty");
    }
    content.letters().forEach(outbox::add);
    content.counts().ifPresent(tally::add);
  }

  /** Goes on after a call to the cluster. If that fails, the bee starts again from its backup. */
  private <T> void after(CompletableFuture<T> call, Consumer<T> then) {
    site.scheduler()
        .then(
            call,
            result -> {
              if (phase != Phase.GONE) {
                then.accept(result);
              }
            },
            failure -> {
              if (phase != Phase.GONE) {
                Throwable cause =
                    failure instanceof CompletionException ? failure.getCause() : failure;
                site.report(
                    HiveIncidents.BACKUP_FAILED, () -> "bee " + name + " starts again: " + cause);
                localBees.dismiss(this);
              }
            });
  }

  void take(EngineId from, HiveMessage.Batch batch) {
    inbox.put(new Delivery(from, batch.id()), batch.letters());
    work();
  }

  private void work() {
    if (phase != Phase.RUNNING) {
      return;
    }
    for (Delivery delivery : List.copyOf(inbox.keySet())) {
      List<Envelope> letters = requireNonNull(inbox.get(delivery));
      if (letters.stream().flatMap(letter -> letter.cells().stream()).allMatch(beeState::owns)) {
        inbox.remove(delivery);
        letters.forEach(letter -> worker.handle(delivery.from(), letter));
        uncommitted.add(delivery);
      }
    }
    commit();
  }

  /**
   * Takes in the bees that have joined at or below a cell. A parent comes first, since only its
   * backup tells whether it has taken in a child already.
   */
  void absorbUnder(String cell) {
    if (phase != Phase.RUNNING) {
      return;
    }
    if (beeState.owns(cell)) {
      directory.childrenOf(cell).forEach(this::absorbUnder);
    } else if (directory.parentOf(cell).filter(beeState::owns).isPresent() && absorbing.add(cell)) {
      BeeStore other = new BeeStore(site, localBees.backups, cell);
      after(other.seize(), seized -> absorb(cell, other));
    }
  }

  private void absorb(String cell, BeeStore other) {
    absorbing.remove(cell);
    if (phase == Phase.RUNNING) {
      BeeState content = new BeeState(cell, other);
      outbox.resume(beeState.absorb(content, outbox.stamp()));
      inherit(cell, other, content);
      absorbed.add(other);
      absorbUnder(cell);
      work();
    }
  }

  private void delivered(Envelope letter) {
    beeState.delivered(letter);
    if (!tidying) {
      tidying = true;
      site.scheduler()
          .after(
              phase == Phase.RUNNING ? TIDY_MILLIS : 0,
              () -> {
                tidying = false;
                commit();
              });
    }
  }

  private void commit() {
    if (committing || (phase != Phase.RUNNING && phase != Phase.STOPPING)) {
      return;
    }
    List<Delivery> receipts = List.copyOf(uncommitted);
    List<BeeStore> obsolete = List.copyOf(absorbed);
    long letters = outbox.added();
    uncommitted.clear();
    absorbed.clear();
    if (!store.isDirty()) {
      answer(receipts, true);
      leaveIfStopped();
      return;
    }
    committing = true;
    after(
        store.commit(),
        done -> {
          committing = false;
          answer(receipts, true);
          outbox.release(letters);
          obsolete.forEach(
              other -> site.scheduler().then(other.erase(), erased -> {}, stays -> {}));
          if (!uncommitted.isEmpty() || !tidying || phase == Phase.STOPPING) {
            commit();
          }
        });
  }

  private void answer(Collection<Delivery> deliveries, boolean taken) {
    deliveries.forEach(
        it -> site.peers().send(it.from(), new HiveMessage.Receipt(it.batch(), taken)));
  }

  void moveTo(EngineId engine) {
    stop(
        () ->
            directory
                .settle(name, version, engine)
                .thenApplyAsync(this::countMove, site.scheduler()));
  }

  private boolean countMove(boolean moved) {
    if (moved) {
      localBees.meter.moved();
    }
    return moved;
  }

  void join(String senior) {
    stop(() -> directory.join(name, version, senior));
  }

  /** Stops handling letters, and once all is in the backup, changes its entry in the directory. */
  private void stop(Supplier<CompletableFuture<Boolean>> change) {
    if (phase == Phase.LOADING) {
      whenLoaded = () -> stop(change);
    } else if (phase == Phase.RUNNING) {
      phase = Phase.STOPPING;
      departure = change;
      outbox.stop();
      beeState.keep(tally.counts());
      commit();
    }
  }

  /** Commands are waited for, since a switch that moves too would not know them again. */
  private void leaveIfStopped() {
    if (phase == Phase.STOPPING && !outbox.awaitsSwitch()) {
      phase = Phase.LEAVING;
      // The view of the directory dismisses the bee, unless the entry comes back to what it was.
      after(
          departure.get(),
          changed -> site.scheduler().after(changed ? 1000 : 0, () -> localBees.dismiss(this)));
    }
  }

  void sweep() {
    if (phase == Phase.RUNNING && site.scheduler().now() >= forgetAt) {
      forgetAt = site.scheduler().now() + MEMORY_MILLIS;
      beeState.forgetSilentSenders();
      if (beeState.isEmpty() && directory.childrenOf(name).isEmpty()) {
        stop(() -> store.erase().thenCompose(erased -> directory.retire(name, version)));
      }
    }
    commit();
  }

  /** Gives the buffered batches back to their senders, who send them on to where the bee is now. */
  void close() {
    phase = Phase.GONE;
    outbox.close();
    answer(inbox.keySet(), false);
    answer(uncommitted, false);
  }

  List<String> cellsUnder(String prefix) {
    return phase == Phase.RUNNING ? beeState.cellsUnder(prefix) : List.of();
  }

  BeeReport resident() {
    return new BeeReport(name, beeState.cellCount(), tally.counts());
  }
}
