package org.netengine.cluster.mesh;

import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.netengine.api.network.EventLoop;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes tasks from the libraries' threads to the event loop, in order and in batches. It refuses
 * none, as a lost notice would leave the engine with a wrong view for good.
 */
public final class LoopHandoff implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(LoopHandoff.class);
  private static final int BATCH = 256;
  private static final int CROWDED = 32_768;
  private static final Executor A_LITTLE_LATER =
      CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS);

  private final EventLoop loop;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile boolean closed;

  public LoopHandoff(EventLoop loop) {
    this.loop = loop;
  }

  @Override
  public void execute(Runnable task) {
    if (!closed) {
      tasks.add(task);
      if (waiting.getAndIncrement() == 0) {
        wake();
      }
    }
  }

  /** Whether those who can should hold back. */
  public boolean isCrowded() {
    return waiting.get() > CROWDED;
  }

  /** Gives a future's result, or else its failure, to a task on the loop. */
  @SuppressWarnings("FutureReturnValueIgnored") // The tasks hear of the outcome.
  public <T> void when(CompletableFuture<T> future, Consumer<T> done, Consumer<Throwable> failed) {
    future.whenComplete(
        (result, failure) ->
            execute(
                () -> {
                  if (failure == null) {
                    done.accept(result);
                  } else {
                    failed.accept(causeOf(failure));
                  }
                }));
  }

  private static Throwable causeOf(Throwable failure) {
    return failure instanceof CompletionException
        ? Objects.requireNonNullElse(failure.getCause(), failure)
        : failure;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A refusal leads to another attempt.
  private void wake() {
    if (!closed) {
      loop.submit(this::runSome)
          .exceptionally(
              refusal -> {
                A_LITTLE_LATER.execute(this::wake);
                return false;
              });
    }
  }

  private boolean runSome() {
    int count = Math.min(BATCH, waiting.get());
    for (int i = 0; i < count && !closed; i++) {
      try {
        tasks.remove().run();
      } catch (RuntimeException | AssertionError | LinkageError e) {
        LOG.error("A task of the cluster has failed", e);
      }
    }
    if (waiting.addAndGet(-count) > 0) {
      wake();
    }
    return true;
  }

  public void close() {
    closed = true;
  }
}
