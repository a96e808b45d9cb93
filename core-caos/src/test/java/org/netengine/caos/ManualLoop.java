package org.netengine.caos;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;

/** An event loop that runs on the test's thread, with a clock that only the test moves. */
final class ManualLoop implements EventLoop {
  private record Timer(long due, long order, Runnable task) {}

  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::order));
  private long now = 1_000_000_000;
  private long order;

  /** Queues a task, as a message on its way. */
  void post(Runnable task) {
    tasks.add(task);
  }

  void drain() {
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }
  }

  void advance(Duration time) {
    long end = now + time.toNanos();
    drain();
    while (!timers.isEmpty() && timers.element().due <= end) {
      Timer timer = timers.remove();
      now = Math.max(now, timer.due);
      timer.task.run();
      drain();
    }
    now = end;
  }

  @Override
  public <T> CompletableFuture<T> submit(Callable<T> task) {
    try {
      return CompletableFuture.completedFuture(task.call());
    } catch (Exception e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    Timer timer = new Timer(now + delay.toNanos(), order++, task);
    timers.add(timer);
    return () -> timers.remove(timer);
  }

  @Override
  public long now() {
    return now;
  }
}
