package org.netengine.api.composition;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Running totals since the engine started.
 *
 * @param packets that the core took from the switches
 * @param answers by module
 */
public record Activity(long packets, long conflicts, Map<String, Answers> answers) {
  public Answers answersOf(String module) {
    return answers.getOrDefault(
        module, new Answers(Collections.nCopies(Answers.BOUNDS.size() + 1, 0L), Duration.ZERO));
  }

  /**
   * How long a module took from each event to its fence.
   *
   * @param buckets how many took at most each of the {@link #BOUNDS} and more than the one before,
   *     and last how many took longer
   */
  public record Answers(List<Long> buckets, Duration total) {
    public static final List<Duration> BOUNDS =
        LongStream.of(250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 100_000, 500_000, 2_500_000)
            .mapToObj(micros -> Duration.ofNanos(1000 * micros))
            .toList();

    public long count() {
      return buckets.stream().mapToLong(Long::longValue).sum();
    }
  }
}
