package org.netengine.routing;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;

/** A loop whose time passes only when a test says so. */
final class ManualLoop implements EventLoop {
  private final Map<Runnable, Long> deadlines = new LinkedHashMap<>();
  private long now;

  void pass(int seconds) {
    now += Duration.ofSeconds(seconds).toNanos();
    for (Runnable task : List.copyOf(deadlines.keySet())) {
      if (deadlines.getOrDefault(task, Long.MAX_VALUE) <= now) {
        deadlines.remove(task);
        task.run();
      }
    }
  }

  @Override
  public <T> CompletableFuture<T> submit(Callable<T> task) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    deadlines.put(task, now + delay.toNanos());
    return () -> deadlines.remove(task);
  }

  @Override
  public long now() {
    return now;
  }
}
