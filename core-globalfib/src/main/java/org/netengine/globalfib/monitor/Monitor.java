package org.netengine.globalfib.monitor;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.cluster.SharedValue;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.flows.QueryException;
import org.netengine.api.flows.Verifier;
import org.netengine.api.forwarding.Forwarding;
import org.netengine.api.forwarding.Guard;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Network;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.state.StateStore;
import org.netengine.flow.openflow.Reader;
import org.netengine.globalfib.query.Query;
import org.netengine.globalfib.topology.Snapshots;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.globalfib.verify.Leaks;
import org.netengine.globalfib.verify.file.InvariantsReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The {@link FlowDatabase} and the {@link Verifier}. Its one thread follows the network at a
 * bounded {@link WorkBudget}, and catches up at once when somebody asks.
 */
public final class Monitor implements FlowDatabase, Verifier, Registration {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final Duration TICK = Duration.ofMillis(100);

  /** About what one hop of one flow takes. The flows get an eighth of the heap. */
  private static final int HOP_BYTES = 400;

  private final EventLoop loop;
  private final Snapshots topology;
  private final DropRules dropRules;
  private final InvariantsJournal journal;
  private final Replica replica;
  private final NetworkModel model;
  private final SharedValue shared;
  private final Registration following;
  private final WorkBudget pace = new WorkBudget();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "netengine-monitor"));
  private volatile Regime regime = Invariants.DEFAULT.regime();
  private long lastTick = System.nanoTime();
  private long lastChangeCount;
  private boolean leaking;

  public Monitor(
      Network network,
      RequestRouter router,
      Forwarding forwarding,
      Snapshots topology,
      StateStore store)
      throws IOException {
    loop = network.loop();
    this.topology = topology;
    dropRules = new DropRules(network, router);
    journal = new InvariantsJournal(store);
    replica = loop.submit(forwarding::replicate).join();
    long maxHops = Runtime.getRuntime().maxMemory() / 8 / HOP_BYTES;
    model = new NetworkModel(replica, topology::current, network.incidents(), maxHops);
    adopt(journal.stored());
    shared = new SharedValue(network.cluster(), "invariants", "the invariants");
    following = shared.join(journal.storedEntry(), this::takeShared);
    Future<?> unused =
        thread.scheduleWithFixedDelay(this::tick, 0, TICK.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void takeShared(byte[] entry) {
    try {
      Invariants invariants = InvariantsJournal.decode(Reader.of(entry));
      journal.saveWhenPossible(entry);
      adopt(invariants);
    } catch (IOException | SpecificationException e) {
      LOG.error("The cluster's invariants are refused here: {}", e.getMessage());
    }
  }

  private Regime keep(Invariants invariants, byte[] entry) {
    journal.save(entry);
    return adopt(invariants);
  }

  private Regime adopt(Invariants invariants) {
    Guard guard = model.adopt(invariants, topology, loop::now).orElse(null);
    onLoop(() -> replica.guardWith(guard));
    regime = invariants.regime();
    return regime;
  }

  private void tick() {
    try {
      long now = System.nanoTime();
      long changeCount = loop.submit(replica::changeCount).join();
      pace.earn(now - lastTick, changeCount - lastChangeCount);
      lastTick = now;
      lastChangeCount = changeCount;
      // Nothing is fetched until the last changes are checked, so they cannot pile up here.
      if (workAt(model::check) && pace.allowsWork()) {
        pace.spend(loop.submit(() -> timeOf(replica::fetch)).join());
        workAt(model::check);
      }
      stopLeaks();
      workAt(() -> model.check() || model.trace());
    } catch (RuntimeException e) {
      if (!thread.isShutdown()) {
        LOG.error("The monitor of flows failed, and goes on", e);
      }
    }
  }

  private void stopLeaks() {
    Set<Leaks.Leak> leaks = model.leaks();
    if (leaking || !leaks.isEmpty()) {
      leaking = !leaks.isEmpty();
      onLoop(() -> dropRules.stop(leaks));
    }
  }

  /** Takes steps while the pace allows, and returns whether none is left. */
  private boolean workAt(BooleanSupplier step) {
    boolean more = true;
    while (more && pace.allowsWork()) {
      long start = System.nanoTime();
      more = step.getAsBoolean();
      pace.spend(System.nanoTime() - start);
    }
    return !more;
  }

  private static long timeOf(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return System.nanoTime() - start;
  }

  @Override
  public Listing all(int limit) {
    return upToDate(() -> model.flows(flow -> true, limit));
  }

  @Override
  public Listing select(String query, int limit) throws QueryException {
    Predicate<Flow> wanted = Query.parse(query, topology.current());
    return upToDate(() -> model.flows(wanted, limit));
  }

  @Override
  public Regime load(String source, byte[] file) throws SpecificationException {
    Invariants invariants = InvariantsReader.read(source, file);
    byte[] entry = InvariantsJournal.encode(source, file);
    return shared.publish(entry, () -> keep(invariants, entry));
  }

  @Override
  public Regime regime() {
    return regime;
  }

  @Override
  public List<Finding> verify() {
    return upToDate(model::findings);
  }

  @Override
  public List<Finding> verify(String source, byte[] file) throws SpecificationException {
    Invariants invariants = InvariantsReader.read(source, file);
    return upToDate(() -> model.findings(invariants));
  }

  /** On the monitor's thread, so that no later changes are fetched and keep the answer back. */
  private <T> T upToDate(Supplier<T> question) {
    Supplier<T> fetchAndAsk =
        () -> {
          onLoop(replica::fetch);
          return question.get();
        };
    return CompletableFuture.supplyAsync(fetchAndAsk, thread).join();
  }

  private void onLoop(Runnable task) {
    loop.submit(Executors.callable(task, true)).join();
  }

  @Override
  public void close() {
    following.close();
    thread.shutdown();
    journal.close();
    onLoop(replica::close);
  }
}
