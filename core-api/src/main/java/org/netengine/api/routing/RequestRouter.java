package org.netengine.api.routing;

import java.util.List;
import org.netengine.api.network.SwitchLink;

/**
 * Sends messages to switches under XIDs of its own, so that senders may use any. An answer gets the
 * sender's XID back, also in the copy of the request inside an error. Use it on the event loop.
 *
 * <p>Its XIDs are never 0, so what is sent past it under XID 0 is never taken for an answer.
 */
public interface RequestRouter {
  /** The least XID that it uses. Whoever else sends requests stays outside its range. */
  int FIRST_XID = 0x10000000;

  /** The greatest XID that it uses. */
  int LAST_XID = 0x6FFFFFFF;

  /**
   * Sends a message that the switch answers. The parts of a multipart request share one XID.
   *
   * @param asker names the sender in {@link #pending}, and is what the limit on requests counts by
   * @return false, with nothing sent, if the asker has too many requests waiting
   */
  boolean request(SwitchLink link, String asker, byte[] request, ReplyHandler handler);

  /** Sends a message that the switch answers only if it fails. */
  void command(SwitchLink link, byte[] command, ReplyHandler errorHandler);

  /**
   * Gives a reply or error to its handler.
   *
   * @return false if nobody waits for it
   */
  boolean route(SwitchLink link, byte[] answer);

  /** Abandons everything that waits for this switch. */
  void forget(SwitchLink link);

  /** The requests that wait for an answer, oldest first. */
  List<PendingRequest> pending();
}
