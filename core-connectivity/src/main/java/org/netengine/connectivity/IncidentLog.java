package org.netengine.connectivity;

import java.time.Duration;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.netengine.api.network.Incidents;
import org.netengine.netip.Names;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts every incident, and logs at most one of each kind in ten seconds. */
final class IncidentLog implements Incidents {
  private static final Logger LOG = LoggerFactory.getLogger(IncidentLog.class);

  private static final long QUIET_NANOS = Duration.ofSeconds(10).toNanos();

  private final LongSupplier clock;
  private final Map<String, Counter> counters = new ConcurrentHashMap<>();

  private static final class Counter {
    private long count;
    private long loggedAt;

    /** Counts one more, and returns whether it is time to log. */
    synchronized boolean add(long now) {
      boolean due = count++ == 0 || now - loggedAt >= QUIET_NANOS;
      if (due) {
        loggedAt = now;
      }
      return due;
    }

    synchronized long count() {
      return count;
    }
  }

  IncidentLog(LongSupplier clock) {
    this.clock = clock;
  }

  @Override
  public void report(String kind, Supplier<String> detail) {
    Counter counter = counter(kind);
    if (counter.add(clock.getAsLong())) {
      LOG.warn("{} ({} so far): {}", kind, counter.count(), Names.printable(detail.get()));
    }
  }

  /** Records a fault in code that ran on the loop. */
  void failed(Throwable failure) {
    Counter counter = counter(IncidentKinds.INTERNAL_ERROR);
    if (counter.add(clock.getAsLong())) {
      LOG.error("{} ({} so far)", IncidentKinds.INTERNAL_ERROR, counter.count(), failure);
    }
  }

  private Counter counter(String kind) {
    return counters.computeIfAbsent(kind, unused -> new Counter());
  }

  @Override
  public SortedMap<String, Long> counts() {
    SortedMap<String, Long> counts = new TreeMap<>();
    counters.forEach((kind, counter) -> counts.put(kind, counter.count()));
    return counts;
  }
}
