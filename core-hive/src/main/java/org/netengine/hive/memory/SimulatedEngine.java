package org.netengine.hive.memory;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.api.network.Incidents;
import org.netengine.hive.Hive;
import org.netengine.hive.driver.Driver;
import org.netengine.hive.messaging.HiveScheduler;
import org.netengine.netip.DatapathId;

/** One engine of a simulation: its view of the cluster, its thread and its incidents. */
public final class SimulatedEngine implements Cluster, HiveScheduler, Incidents {
  private final Simulation world;
  private final List<Runnable> watchers = new ArrayList<>();
  private final Map<String, BiConsumer<EngineId, byte[]>> receivers = new HashMap<>();
  private final Map<EngineId, Long> lastArrivals = new HashMap<>();
  private final SortedMap<String, Long> incidents = new TreeMap<>();
  private final Queue<Runnable> parked = new ArrayDeque<>();
  private EngineId id;
  private List<EngineId> known = List.of();
  private Optional<EngineId> self = Optional.empty();
  private long lastNews;
  private boolean frozen;
  private boolean dead;
  private boolean boardsFail;

  SimulatedEngine(Simulation world, String name) {
    this.world = world;
    id = new EngineId(name, 0);
  }

  public EngineId id() {
    return id;
  }

  /** What a hive needs of this engine, with this way to its switches. */
  public Hive.Host host(Driver.Wire wire) {
    return new Hive.Host(this, this, this, world.random, wire);
  }

  /** Joins as a new member. */
  public void join() {
    id = new EngineId(id.name(), world.nextTerm());
    world.members.put(id, this);
    world.announce();
  }

  /** Ends its session. It hears of that as late as the others do, or later if it is frozen. */
  public void expel() {
    world.members.remove(id);
    world.announce();
    hearOfMembers();
  }

  /** Stops it for good. The others know once it is expelled. */
  public void kill() {
    dead = true;
  }

  /** Has its requests to boards fail, or no longer. */
  public void setBoardsFail(boolean fail) {
    boardsFail = fail;
  }

  public void freeze() {
    frozen = true;
  }

  public void thaw() {
    frozen = false;
    while (!parked.isEmpty()) {
      run(parked.remove());
    }
  }

  void hearOfMembers() {
    List<EngineId> members = List.copyOf(world.members.keySet());
    Optional<EngineId> member = Optional.of(id).filter(members::contains);
    tell(
        () -> {
          known = members;
          self = member;
          watchers.forEach(Runnable::run);
        });
  }

  private void tell(Runnable news) {
    lastNews = Math.max(lastNews, world.micros() + world.delay());
    world.at(lastNews, () -> run(news));
  }

  private void run(Runnable task) {
    if (frozen) {
      parked.add(task);
    } else if (!dead) {
      task.run();
    }
  }

  @Override
  public void execute(Runnable task) {
    after(0, task);
  }

  @Override
  public boolean offer(Runnable task) {
    execute(task);
    return true;
  }

  @Override
  public void after(long millis, Runnable task) {
    world.at(world.micros() + 1000 * millis, () -> run(task));
  }

  @Override
  public long now() {
    return world.micros() / 1000;
  }

  @Override
  public Optional<EngineId> self() {
    return self;
  }

  @Override
  public List<EngineId> engines() {
    return known;
  }

  @Override
  public Optional<EngineId> ownerOf(DatapathId datapath) {
    return Optional.ofNullable(world.owners.get(datapath));
  }

  @Override
  public Registration watch(Runnable changed) {
    watchers.add(changed);
    return () -> watchers.remove(changed);
  }

  @Override
  public void send(EngineId engine, String topic, byte[] message) {
    world.sentBytes += message.length;
    SimulatedEngine target = world.members.get(engine);
    EngineId from = self.orElse(id);
    if (target != null && !world.fails()) {
      world.at(
          lastArrivals.merge(engine, world.micros() + world.delay(), Math::max),
          () ->
              target.run(
                  () ->
                      target
                          .receivers
                          .getOrDefault(topic, (sender, lost) -> {})
                          .accept(from, message)));
    }
  }

  @Override
  public Registration receive(String topic, BiConsumer<EngineId, byte[]> listener) {
    receivers.put(topic, listener);
    return () -> receivers.remove(topic);
  }

  @Override
  public Ledger ledger(String name) {
    return new MemoryLedger(
        world.ledgers.computeIfAbsent(name, unused -> new MemoryStore<>()), new Remote(true));
  }

  @Override
  public Board board(String name) {
    return new MemoryBoard(
        world.boards.computeIfAbsent(name, unused -> new MemoryStore<>()), new Remote(false));
  }

  @Override
  public void report(String kind, Supplier<String> detail) {
    incidents.merge(kind, 1L, Long::sum);
  }

  @Override
  public SortedMap<String, Long> counts() {
    return incidents;
  }

  /** ZooKeeper serves only an engine with a session. Hazelcast serves an expelled one too. */
  private final class Remote implements MemoryStore.Reach {
    private final boolean needsSession;

    Remote(boolean needsSession) {
      this.needsSession = needsSession;
    }

    @Override
    public <T> CompletableFuture<T> call(long bytes, Supplier<T> request) {
      world.backupBytes += needsSession ? 0 : bytes;
      CompletableFuture<T> result = new CompletableFuture<>();
      Optional<EngineId> caller = self;
      world.at(
          world.micros() + world.delay(),
          () -> {
            boolean refused =
                world.fails()
                    || (needsSession
                        ? caller.filter(world.members::containsKey).isEmpty()
                        : boardsFail);
            Optional<T> answer =
                refused
                    ? Optional.empty()
                    : Optional.of(request.get()).filter(it -> !world.fails());
            world.at(world.micros() + world.delay(), () -> run(() -> complete(result, answer)));
          });
      return result;
    }

    private static <T> void complete(CompletableFuture<T> result, Optional<T> answer) {
      answer.ifPresentOrElse(
          result::complete,
          () -> result.completeExceptionally(new IOException("a simulated fault")));
    }

    @Override
    public void tell(Runnable news) {
      SimulatedEngine.this.tell(news);
    }
  }
}
