package org.netengine.connectivity;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.netengine.api.Registration;

/** A clock that moves only when told, and the tasks that wait for it. */
final class Timers {
  private final NavigableSet<Timer> waiting = new TreeSet<>();
  private long now;
  private long scheduled;

  /** Nanoseconds since the loop began. */
  long now() {
    return now;
  }

  void advanceTo(long nanos) {
    now = nanos;
  }

  Registration schedule(Duration delay, Runnable task) {
    // At least one tick, or a task that schedules itself would keep the loop from its messages.
    long nanos = Math.max(1, Math.min(TimeUnit.NANOSECONDS.convert(delay), Long.MAX_VALUE / 2));
    Timer timer = new Timer(now + nanos, scheduled++, task);
    waiting.add(timer);
    return timer;
  }

  /** Runs the tasks that are due. If one throws, the others stay due. */
  void runDue() {
    while (untilNext() <= 0) {
      requireNonNull(waiting.pollFirst()).task.run();
    }
  }

  long untilNext() {
    return waiting.isEmpty() ? Long.MAX_VALUE : waiting.first().deadline - now;
  }

  private final class Timer implements Registration, Comparable<Timer> {
    private final long deadline;
    private final long sequence;
    private final Runnable task;

    Timer(long deadline, long sequence, Runnable task) {
      this.deadline = deadline;
      this.sequence = sequence;
      this.task = task;
    }

    @Override
    public int compareTo(Timer other) {
      int order = Long.compare(deadline, other.deadline);
      return order != 0 ? order : Long.compare(sequence, other.sequence);
    }

    @Override
    public void close() {
      waiting.remove(this);
    }
  }
}
