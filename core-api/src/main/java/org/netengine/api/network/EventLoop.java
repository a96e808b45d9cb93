package org.netengine.api.network;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.Registration;

/**
 * The one thread that owns the state of every switch. Nothing on it may block. A task that throws
 * is logged and disturbs no other.
 */
public interface EventLoop {
  /** Runs a task on the loop, in order of submission. Any thread may call this. */
  <T> CompletableFuture<T> submit(Callable<T> task);

  /** Runs a task once after a delay, unless it is closed first. Call this on the loop. */
  Registration schedule(Duration delay, Runnable task);

  /** The loop's monotonic clock in nanoseconds. It may stand still during a batch of messages. */
  long now();
}
