package org.netengine.caos.module;

import java.time.Duration;
import java.util.stream.LongStream;
import org.netengine.api.composition.Activity;

/** A histogram of how long one module takes to fence. */
final class AnswerTimes {
  private static final long[] BOUNDS =
      Activity.Answers.BOUNDS.stream().mapToLong(Duration::toNanos).toArray();

  private final long[] buckets = new long[BOUNDS.length + 1];
  private long total;

  void add(long nanos) {
    int bucket = 0;
    while (bucket < BOUNDS.length && nanos > BOUNDS[bucket]) {
      bucket++;
    }
    buckets[bucket]++;
    total += nanos;
  }

  Activity.Answers snapshot() {
    return new Activity.Answers(LongStream.of(buckets).boxed().toList(), Duration.ofNanos(total));
  }
}
