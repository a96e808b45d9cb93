package org.netengine.hive.memory;

import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.stream.Stream;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.DatapathId;

/**
 * Engines, ZooKeeper and Hazelcast on one thread, in virtual time. Each message and request takes a
 * random time, and a seed fixes the whole run.
 */
public final class Simulation {
  private record Task(long micros, long order, Runnable work) {}

  final Random random;
  final Map<String, MemoryStore<Ledger.Entry>> ledgers = new HashMap<>();
  final Map<String, MemoryStore<byte[]>> boards = new HashMap<>();
  final Map<EngineId, SimulatedEngine> members = new LinkedHashMap<>();
  final Map<DatapathId, EngineId> owners = new HashMap<>();
  long sentBytes;
  long backupBytes;

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::micros).thenComparingLong(Task::order));
  private final long longestDelayMicros;
  private double faults;
  private long micros;
  private long order;
  private long terms;

  /** The delay is the longest for one way between two machines. */
  public Simulation(long seed, Duration longestDelay) {
    random = new Random(seed);
    longestDelayMicros = longestDelay.toNanos() / 1000;
  }

  public SimulatedEngine addEngine(String name) {
    SimulatedEngine engine = new SimulatedEngine(this, name);
    engine.join();
    return engine;
  }

  long nextTerm() {
    return ++terms;
  }

  void announce() {
    members.values().forEach(SimulatedEngine::hearOfMembers);
  }

  public void giveSwitch(DatapathId datapath, SimulatedEngine owner) {
    owners.put(datapath, owner.id());
  }

  /**
   * From now on, this share of the messages is lost, and of the requests fails with an open
   * outcome.
   */
  public void setFaults(double share) {
    faults = share;
  }

  boolean fails() {
    return faults > 0 && random.nextDouble() < faults;
  }

  long delay() {
    return 1 + random.nextLong(longestDelayMicros);
  }

  long micros() {
    return micros;
  }

  void at(long time, Runnable work) {
    tasks.add(new Task(time, order++, work));
  }

  /** Lets this much time pass. */
  public void run(Duration duration) {
    long end = micros + duration.toNanos() / 1000;
    while (!tasks.isEmpty() && tasks.element().micros() <= end) {
      Task task = tasks.remove();
      micros = task.micros();
      task.work().run();
    }
    micros = end;
  }

  /** All that engines have sent each other, with envelopes, receipts and reports. */
  public long sentBytes() {
    return sentBytes;
  }

  /** All that engines have written to boards. */
  public long backupBytes() {
    return backupBytes;
  }

  /** How many keys the ledgers and boards have. */
  public int storedKeys() {
    return Stream.<MemoryStore<?>>concat(ledgers.values().stream(), boards.values().stream())
        .mapToInt(shelf -> shelf.keys().size())
        .sum();
  }
}
