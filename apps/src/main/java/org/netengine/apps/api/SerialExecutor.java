package org.netengine.apps.api;

import com.google.common.util.concurrent.MoreExecutors;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs an app's events and timers one at a time. No thread waits for its turn, for the one that has
 * it may itself be waiting for the connection's thread to send.
 */
final class SerialExecutor implements Scheduler, Executor, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SerialExecutor.class);

  private final String name;
  private final Executor sequence = MoreExecutors.newSequentialExecutor(Runnable::run);
  private final ScheduledExecutorService timers;

  SerialExecutor(String name) {
    this.name = name;
    timers =
        new ScheduledThreadPoolExecutor(
            1,
            task -> new Thread(task, "timers of " + name),
            new ThreadPoolExecutor.DiscardPolicy());
  }

  @Override
  public void execute(Runnable task) {
    sequence.execute(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.error("Module {} failed", name, e);
          }
        });
  }

  @Override
  public void after(Duration delay, Runnable task) {
    var unused = timers.schedule(() -> execute(task), delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public void close() {
    timers.shutdownNow();
  }
}
