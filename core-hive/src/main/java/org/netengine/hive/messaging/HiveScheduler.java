package org.netengine.hive.messaging;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** The one thread that owns all of a hive's state. */
public interface HiveScheduler extends Executor {
  /** Runs a task, unless too many wait. It is for what may be lost, and any thread may call it. */
  boolean offer(Runnable task);

  void after(long millis, Runnable task);

  /** Milliseconds since 1970. They never go back. */
  long now();

  default void every(long millis, Runnable task) {
    after(
        millis,
        () -> {
          every(millis, task);
          task.run();
        });
  }

  /** Goes on, on this thread, with a result or a failure. */
  @SuppressWarnings("FutureReturnValueIgnored") // The stage only hands a task over.
  default <T> void then(CompletableFuture<T> future, Consumer<T> done, Consumer<Throwable> failed) {
    future.whenComplete(
        (value, failure) ->
            execute(failure == null ? () -> done.accept(value) : () -> failed.accept(failure)));
  }
}
