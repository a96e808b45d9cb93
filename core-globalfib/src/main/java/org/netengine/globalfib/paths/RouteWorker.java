package org.netengine.globalfib.paths;

import com.google.common.base.Throwables;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that owns the routes. It waits for switches, so it is not the event loop. */
final class RouteWorker implements Registration {
  private static final Logger LOG = LoggerFactory.getLogger(RouteWorker.class);

  /** Its queue holds one pass, and one task for each thread that waits. */
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "netengine-paths"));

  private final Runnable pass;
  private @Nullable ScheduledFuture<?> next;

  RouteWorker(Runnable pass) {
    this.pass = pass;
    thread.setRemoveOnCancelPolicy(true);
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  /** Has a pass start after this delay at the latest. Each pass must ask anew for a later one. */
  synchronized void wake(Duration delay) {
    if (thread.isShutdown()
        || (next != null && next.getDelay(TimeUnit.NANOSECONDS) <= delay.toNanos())) {
      return;
    }
    if (next != null) {
      next.cancel(false);
    }
    next = thread.schedule(this::runPass, delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void runPass() {
    synchronized (this) {
      next = null;
    }
    try {
      pass.run();
    } catch (RuntimeException e) {
      LOG.error("The end-to-end rules could not be brought up to date", e);
    }
  }

  /** Runs a task, and waits for its result. */
  <T> T call(Supplier<T> task) {
    try {
      return CompletableFuture.supplyAsync(task, thread).join();
    } catch (CompletionException e) {
      Throwables.throwIfUnchecked(Objects.requireNonNullElse(e.getCause(), e));
      throw e;
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      thread.shutdown();
    }
    try {
      if (!thread.awaitTermination(10, TimeUnit.SECONDS)) {
        LOG.warn("The end-to-end rules did not stop in time");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
