package org.netengine.globalfib.topology;

import java.time.Duration;
import org.netengine.api.network.EventLoop;

/** Runs a task on the loop soon after it is requested, but not more often than once in a gap. */
final class Throttle {
  private final EventLoop loop;
  private final long gap;
  private final Runnable task;
  private boolean pending;
  private long freeAt;

  Throttle(EventLoop loop, Duration gap, Runnable task) {
    this.loop = loop;
    this.gap = gap.toNanos();
    this.task = task;
    freeAt = loop.now();
  }

  void request() {
    if (!pending) {
      pending = true;
      loop.schedule(Duration.ofNanos(Math.max(0, freeAt - loop.now())), this::run);
    }
  }

  private void run() {
    pending = false;
    freeAt = loop.now() + gap;
    task.run();
  }
}
