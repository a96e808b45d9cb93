package org.netengine.connectivity;

import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;

/** The thread that takes turns at messages, submitted tasks and timers. */
final class NetworkLoop implements EventLoop, AutoCloseable {
  private static final int MAX_TASKS = 16_384;

  /** Composition recurses through specifications, tables and groups. */
  private static final long STACK_BYTES = 16L << 20;

  private final RouterSocket socket;
  private final Timers timers;
  private final Transport.Receiver receiver;

  /** Takes a batch from the local shims, and says whether more may be waiting. */
  private final BooleanSupplier localInput;

  private final IncidentLog incidents;
  private final BlockingQueue<Task<?>> tasks = new ArrayBlockingQueue<>(MAX_TASKS);
  private final Thread thread = new Thread(null, this::run, "netengine-loop", STACK_BYTES);
  private final long origin = System.nanoTime();
  private volatile boolean closed;

  private record Task<T>(Callable<T> work, CompletableFuture<T> result) {
    void run(IncidentLog incidents) {
      try {
        result.complete(work.call());
      } catch (Throwable failure) {
        incidents.failed(failure);
        result.completeExceptionally(failure);
      }
    }

    void reject(String cause) {
      result.completeExceptionally(new RejectedExecutionException(cause));
    }
  }

  NetworkLoop(
      RouterSocket socket,
      Timers timers,
      Transport.Receiver receiver,
      BooleanSupplier localInput,
      IncidentLog incidents) {
    this.localInput = localInput;
    this.socket = socket;
    this.timers = timers;
    this.receiver = receiver;
    this.incidents = incidents;
  }

  void start() {
    thread.start();
  }

  @Override
  public <T> CompletableFuture<T> submit(Callable<T> work) {
    Task<T> task = new Task<>(work, new CompletableFuture<>());
    if (!tasks.offer(task)) {
      incidents.report(
          IncidentKinds.LOOP_OVERLOAD, () -> MAX_TASKS + " tasks wait, so one is refused");
      task.reject("the engine is overloaded");
    } else if (closed) {
      task.reject("the engine has stopped");
    }
    socket.wake();
    return task.result();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    return timers.schedule(delay, task);
  }

  @Override
  public long now() {
    return timers.now();
  }

  boolean isCurrentThread() {
    return Thread.currentThread().equals(thread);
  }

  private void run() {
    while (!closed) {
      try {
        turn();
      } catch (Throwable failure) {
        incidents.failed(failure);
      }
    }
    socket.close();
    tasks.forEach(task -> task.reject("the engine has stopped"));
  }

  private void turn() {
    timers.advanceTo(System.nanoTime() - origin);
    boolean busy = socket.receive(receiver);
    busy |= localInput.getAsBoolean();
    for (int count = tasks.size(); count > 0; count--) {
      tasks.remove().run(incidents);
    }
    timers.runDue();
    socket.flush(receiver);
    if (!busy) {
      socket.awaitInput(timers.untilNext());
    }
  }

  /** Stops the thread and closes the socket. */
  @Override
  public void close() {
    closed = true;
    socket.wake();
    try {
      thread.join(Duration.ofSeconds(10).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (!thread.isAlive()) {
      socket.close();
    }
  }
}
