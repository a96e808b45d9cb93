package org.netengine.cluster.zookeeper;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.apache.zookeeper.KeeperException;

/** Lets an engine that is starting, and so owns nothing yet, go on in another session. */
final class StartupRetry {
  private static final Duration LONGEST = Duration.ofSeconds(30);
  private static final Duration BETWEEN_ATTEMPTS = Duration.ofMillis(100);

  private StartupRetry() {}

  /** Repeats an attempt that fails for want of a connection or a session. */
  static <T> T outlast(Callable<T> attempt) throws Exception {
    Long firstFailure = null;
    while (true) {
      try {
        return attempt.call();
      } catch (KeeperException.ConnectionLossException
          | KeeperException.SessionExpiredException
          // An ephemeral node goes with its session.
          | KeeperException.NoNodeException e) {
        long now = System.nanoTime();
        if (firstFailure == null) {
          firstFailure = now;
        } else if (now - firstFailure > LONGEST.toNanos()) {
          throw e;
        }
        Thread.sleep(BETWEEN_ATTEMPTS.toMillis());
      }
    }
  }
}
