package org.netengine.hive.service;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.netengine.hive.messaging.HiveScheduler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread for one hive, so that a slow handler holds up neither the core nor another module. */
@SuppressWarnings("FutureReturnValueIgnored") // Each task reports its own failure.
final class HiveThread implements HiveScheduler {
  private static final Logger LOG = LoggerFactory.getLogger(HiveThread.class);
  private static final int MAX_OFFERED = 16_384;

  private final ScheduledThreadPoolExecutor executor;
  private final AtomicInteger offered = new AtomicInteger();
  private final long startMillis = System.currentTimeMillis();
  private final long startNanos = System.nanoTime();

  HiveThread(String module) {
    executor =
        new ScheduledThreadPoolExecutor(
            1,
            task -> new Thread(task, "netengine-hive-" + module),
            new ThreadPoolExecutor.DiscardPolicy());
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public void execute(Runnable task) {
    after(0, task);
  }

  @Override
  public boolean offer(Runnable task) {
    if (offered.get() >= MAX_OFFERED) {
      return false;
    }
    offered.incrementAndGet();
    execute(
        () -> {
          offered.decrementAndGet();
          task.run();
        });
    return true;
  }

  @Override
  public void after(long millis, Runnable task) {
    executor.schedule(() -> guard(task), millis, TimeUnit.MILLISECONDS);
  }

  private static void guard(Runnable task) {
    try {
      task.run();
    } catch (Throwable failure) {
      LOG.error("A task of {} failed", Thread.currentThread().getName(), failure);
    }
  }

  @Override
  public long now() {
    return startMillis + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
  }

  /** Finishes the tasks that are due, if they are quick, and interrupts a handler that is not. */
  void stop() {
    executor.shutdown();
    try {
      executor.awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    executor.shutdownNow();
  }
}
