package org.netengine.floodlight;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.netengine.netip.BoundedQueue;
import org.netengine.netip.QueueLimits;

/**
 * The thread on which listeners run, so that a slow one holds up neither heartbeats nor replies.
 */
final class ListenerThread implements Executor {
  private static final int MAX_TASKS = 65_536;

  private final BoundedQueue<Runnable> tasks = new BoundedQueue<>(MAX_TASKS, QueueLimits.PER_PEER);
  private final Thread thread = new Thread(this::run, "floodlight-listeners");
  private final AtomicBoolean started = new AtomicBoolean();

  ListenerThread(ClassLoader floodlight) {
    thread.setContextClassLoader(floodlight);
  }

  @Override
  public void execute(Runnable task) {
    execute(task, 0);
  }

  /** Likewise, for a task that holds a message of so many bytes. */
  void execute(Runnable task, int bytes) {
    if (!tasks.offer(task, bytes)) {
      System.err.println("netengine: Floodlight is too slow, and lost a message");
    }
    // Not before, or it would keep alive a process whose Floodlight has failed to start.
    if (!started.getAndSet(true)) {
      thread.start();
    }
  }

  private void run() {
    while (true) {
      try {
        Optional.ofNullable(tasks.poll(Duration.ofDays(1))).ifPresent(this::guard);
      } catch (InterruptedException e) {
        // A listener has interrupted this thread, which the other modules still need.
      }
    }
  }

  /** Whether packets should be left out, to keep room for what must not be. */
  boolean isBehind() {
    return tasks.isCongested();
  }

  void discardQueued() {
    tasks.clear();
  }

  /** Runs Floodlight's code, whose failure must not stop the other modules. */
  @SuppressWarnings("CatchAndPrintStackTrace") // Its author needs the trace, and there is no log.
  void guard(Runnable task) {
    try {
      task.run();
    } catch (Throwable e) {
      Objects.requireNonNullElse(e.getCause(), e).printStackTrace();
    }
  }
}
