package org.netengine.api.routing;

import java.time.Duration;

/** Takes the answer to one message, on the event loop. */
@FunctionalInterface
public interface ReplyHandler {
  /** An error, a reply, or one part of a multipart reply. */
  void answered(byte[] openFlow);

  /** How long a request waits for its answer, or for the next part of it. */
  default Duration patience() {
    return Duration.ofSeconds(10);
  }

  /** A request expired, or its switch went away, before its whole answer came. */
  default void abandoned() {}
}
