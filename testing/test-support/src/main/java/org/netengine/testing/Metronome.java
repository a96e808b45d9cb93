package org.netengine.testing;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs a task at a steady rate, on a thread of its own. It makes up for beats that it has missed.
 */
public final class Metronome implements AutoCloseable {
  private final Thread thread;
  private volatile boolean closed;

  public Metronome(int perSecond, Runnable task) {
    long beat = Duration.ofSeconds(1).toNanos() / perSecond;
    thread =
        new Thread(
            () -> {
              for (long due = System.nanoTime(); !closed; due += beat) {
                LockSupport.parkNanos(due - System.nanoTime());
                task.run();
              }
            },
            "metronome");
    thread.start();
  }

  /** Returns when the last beat is over. */
  @Override
  public void close() {
    closed = true;
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
