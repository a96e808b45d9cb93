package org.netengine.connectivity;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.netengine.netip.Messages;

/**
 * Looks for the backends of the last run. Those that kept running reconnect without a word, and
 * would be noticed only at their next heartbeat.
 */
record BackendRediscovery(
    PeerContext context, Predicate<BackendPeer> isCurrent, Consumer<BackendPeer> forget) {
  private static final Duration INTERVAL = Duration.ofMillis(100);
  private static final Duration SEARCH = Duration.ofSeconds(30);

  /** A backend that announces itself again does so by then, and so connects only once. */
  private static final Duration TO_ANNOUNCE = Duration.ofMillis(300);

  static final Duration PATIENCE = Duration.ofMinutes(10);

  void lookFor(BackendPeer backend) {
    search(backend, context.timers().now() + SEARCH.toNanos(), false);
    context
        .timers()
        .schedule(
            PATIENCE,
            () -> {
              if (isAwaited(backend)) {
                forget.accept(backend);
              }
            });
  }

  private void search(BackendPeer backend, long deadline, boolean foundBefore) {
    if (!isAwaited(backend) || context.timers().now() > deadline) {
      return;
    }
    boolean found = context.transport().probe(backend.identity(), Messages.heartbeat(backend.id()));
    if (found && foundBefore) {
      backend.heard();
    } else {
      context
          .timers()
          .schedule(found ? TO_ANNOUNCE : INTERVAL, () -> search(backend, deadline, found));
    }
  }

  private boolean isAwaited(BackendPeer backend) {
    return !backend.wasEverHeard() && isCurrent.test(backend);
  }
}
