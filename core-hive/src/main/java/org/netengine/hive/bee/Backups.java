package org.netengine.hive.bee;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.netengine.api.cluster.Board;
import org.netengine.hive.messaging.HiveScheduler;

/**
 * The board of the bees' backups. Thousands of bees may load or commit at once, so they take turns.
 */
final class Backups {
  private static final int MAX_UNDER_WAY = 64;

  private final Board board;
  private final HiveScheduler scheduler;

  /** Each bee has only a few. */
  private final Queue<Runnable> waiting = new ArrayDeque<>();

  private int underWay;

  Backups(Board board, HiveScheduler scheduler) {
    this.board = board;
    this.scheduler = scheduler;
  }

  /** Makes a request when its turn comes. The result completes on the scheduler's thread. */
  <T> CompletableFuture<T> call(Function<Board, CompletableFuture<T>> request) {
    CompletableFuture<T> result = new CompletableFuture<>();
    waiting.add(
        () ->
            scheduler.then(
                request.apply(board),
                value -> {
                  finished();
                  result.complete(value);
                },
                failure -> {
                  finished();
                  result.completeExceptionally(failure);
                }));
    startNext();
    return result;
  }

  private void finished() {
    underWay--;
    startNext();
  }

  private void startNext() {
    if (underWay < MAX_UNDER_WAY && !waiting.isEmpty()) {
      underWay++;
      waiting.remove().run();
    }
  }
}
