package org.netengine.floodlight;

import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The thread on which listeners run, so that a slow one holds up neither heartbeats nor replies.
 */
final class Worker implements Executor {
  private static final int MAX_TASKS = 65_536;

  private final BlockingQueue<Runnable> tasks = new ArrayBlockingQueue<>(MAX_TASKS);
  private final Executor thread;

  Worker(ClassLoader floodlight) {
    thread =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            tasks,
            loop -> {
              Thread listeners = new Thread(loop, "floodlight-listeners");
              listeners.setContextClassLoader(floodlight);
              return listeners;
            },
            (task, pool) ->
                System.err.println("netengine: Floodlight is too slow, and lost a message"));
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(() -> guard(task));
  }

  /** Whether packets should be left out, to keep room for what must not be. */
  boolean isBehind() {
    return tasks.size() > MAX_TASKS / 4;
  }

  void discardQueued() {
    tasks.clear();
  }

  /** Runs Floodlight's code, whose failure must not stop the other modules. */
  @SuppressWarnings("CatchAndPrintStackTrace") // Its author needs the trace, and there is no log.
  void guard(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      Objects.requireNonNullElse(e.getCause(), e).printStackTrace();
    }
  }
}
