package org.netengine.apps.api;

import java.time.Duration;

/** An app's clock and timers. Any thread may use it. */
public interface Scheduler {
  /** Runs a task later, as one more of the app's calls. What it sends belongs to no event. */
  void after(Duration delay, Runnable task);

  /** Nanoseconds since some fixed moment. */
  long nanos();
}
