package org.netengine.api.routing;

/** Takes the answer to one message, on the event loop. */
@FunctionalInterface
public interface ReplyHandler {
  /** An error, a reply, or one part of a multipart reply. */
  void answered(byte[] openFlow);

  /** A request expired, or its switch went away, before its whole answer came. */
  default void abandoned() {}
}
