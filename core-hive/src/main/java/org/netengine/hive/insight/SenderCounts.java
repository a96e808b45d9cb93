package org.netengine.hive.insight;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.netengine.hive.messaging.Envelope;

/**
 * Who has sent one bee how much. It moves and merges with the bee. Timers are everywhere, so they
 * are left out.
 */
public final class SenderCounts {
  private static final double HALF_LIFE_MILLIS = 10_000;
  private static final long AGEING_MILLIS = 250;
  private static final int MAX_SENDERS = 1024;

  /** A number of messages, and their weight, in which each counts less as it gets older. */
  public record Count(long total, double recent) {
    static final Count NONE = new Count(0, 0);
    private static final Count ONE = new Count(1, 1);

    Count plus(Count other) {
      return new Count(total + other.total, recent + other.recent);
    }
  }

  /**
   * A tally at one moment.
   *
   * @param handlers the messages for each
   * @param joiners the messages of each handler that needed several cells
   */
  public record Counts(
      Count all,
      long nanos,
      Map<String, Count> senders,
      Map<String, Long> handlers,
      Map<String, Long> joiners) {}

  private final LongSupplier clock;
  private final Map<String, Count> senders = new LinkedHashMap<>();
  private final Map<String, Long> handlers = new TreeMap<>();
  private final Map<String, Long> joiners = new TreeMap<>();
  private Count all = Count.NONE;
  private long nanos;
  private long agedAt;

  public SenderCounts(LongSupplier clock) {
    this.clock = clock;
    agedAt = clock.getAsLong();
  }

  public void count(Envelope letter, long spentNanos) {
    age();
    nanos += spentNanos;
    if (letter.cells().size() > 1) {
      joiners.merge(letter.draft().handler(), 1L, Long::sum);
    }
    if (!letter.sender().equals(Envelope.TIMER)) {
      all = all.plus(Count.ONE);
      handlers.merge(letter.draft().handler(), 1L, Long::sum);
      add(letter.sender(), Count.ONE);
    }
  }

  public void add(Counts other) {
    age();
    all = all.plus(other.all());
    nanos += other.nanos();
    other.senders().forEach(this::add);
    other.handlers().forEach((handler, count) -> handlers.merge(handler, count, Long::sum));
    other.joiners().forEach((handler, count) -> joiners.merge(handler, count, Long::sum));
  }

  /** When there are too many, the one that has been silent longest goes. */
  private void add(String sender, Count count) {
    senders.put(sender, count.plus(Objects.requireNonNullElse(senders.remove(sender), Count.NONE)));
    if (senders.size() > MAX_SENDERS) {
      senders.remove(senders.keySet().iterator().next());
    }
  }

  private void age() {
    long elapsed = clock.getAsLong() - agedAt;
    if (elapsed >= AGEING_MILLIS) {
      double factor = Math.pow(0.5, elapsed / HALF_LIFE_MILLIS);
      agedAt += elapsed;
      all = new Count(all.total(), all.recent() * factor);
      senders.replaceAll((sender, count) -> new Count(count.total(), count.recent() * factor));
    }
  }

  public Counts counts() {
    age();
    return new Counts(
        all, nanos, new LinkedHashMap<>(senders), new TreeMap<>(handlers), new TreeMap<>(joiners));
  }
}
