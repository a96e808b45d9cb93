package org.netengine.connectivity;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.QueueLimits;
import zmq.Msg;

/** What waits for the peers of the socket, bounded in bytes for each of them and for all. */
final class SendQueues {
  private final BiPredicate<PeerIdentity, Msg> socket;
  private final long peerLimit;
  private final long totalLimit;
  private final Map<PeerIdentity, SendQueue> queues = new HashMap<>();
  private final Set<SendQueue> nonEmpty = new LinkedHashSet<>();

  /**
   * The peers that have lost messages, each with the limit that it passed if that is why. They get
   * nothing until the receiver knows, so that none acts on a sequence with a gap.
   */
  private final Map<PeerIdentity, Optional<String>> losses = new LinkedHashMap<>();

  private long totalBytes;

  /** The socket says whether it took the frame. */
  SendQueues(BiPredicate<PeerIdentity, Msg> socket, long peerLimit, long totalLimit) {
    this.socket = socket;
    this.peerLimit = peerLimit;
    this.totalLimit = totalLimit;
  }

  void add(PeerIdentity peer, byte[] frame) {
    SendQueue queue = queues.computeIfAbsent(peer, SendQueue::new);
    if (isCutOff(queue)) {
      return;
    }
    if (queue.waitingBytes() == 0) {
      nonEmpty.add(queue);
    }
    queue.add(frame);
    totalBytes += QueueLimits.cost(frame);
    if (queue.waitingBytes() > peerLimit) {
      cutOff(queue, "it left " + QueueLimits.describe(peerLimit) + " unread");
    } else if (totalBytes > totalLimit) {
      cutOff(
          Collections.max(nonEmpty, Comparator.comparingLong(SendQueue::waitingBytes)),
          "it has the most of the " + QueueLimits.describe(totalLimit) + " that peers left unread");
    }
  }

  private boolean isCutOff(SendQueue queue) {
    return (!losses.isEmpty() && losses.containsKey(queue.peer)) || queue.isCutOff();
  }

  private void cutOff(SendQueue queue, String cause) {
    discard(queue);
    queue.cutOff();
    losses.put(queue.peer, Optional.of(cause));
  }

  private void discard(SendQueue queue) {
    totalBytes -= queue.waitingBytes();
    queue.discard();
    nonEmpty.remove(queue);
  }

  /** Sends a short frame at once, also past a full window, and says whether the peer is there. */
  boolean probe(PeerIdentity peer, byte[] frame) {
    write();
    SendQueue queue = queues.get(peer);
    return socket.test(peer, queue == null ? new Msg(frame) : queue.track(frame));
  }

  /** Gives the socket what the windows allow, and returns whether that was anything. */
  boolean write() {
    long before = totalBytes;
    for (Iterator<SendQueue> each = nonEmpty.iterator(); each.hasNext(); ) {
      SendQueue queue = each.next();
      totalBytes -= queue.waitingBytes();
      for (Msg frame = queue.next(); frame != null; frame = queue.next()) {
        if (!socket.test(queue.peer, frame)) {
          queue.discard();
          queues.remove(queue.peer);
          losses.put(queue.peer, Optional.empty());
        }
      }
      totalBytes += queue.waitingBytes();
      if (queue.waitingBytes() == 0) {
        each.remove();
      }
    }
    return totalBytes != before;
  }

  boolean isEmpty() {
    return nonEmpty.isEmpty();
  }

  /** Tells the receiver of the peers that have lost messages. */
  void reportLosses(Transport.Receiver receiver) {
    while (!losses.isEmpty()) {
      Map.Entry<PeerIdentity, Optional<String>> loss = losses.entrySet().iterator().next();
      PeerIdentity peer = loss.getKey();
      try {
        loss.getValue()
            .ifPresentOrElse(
                cause -> receiver.overflowed(peer, cause), () -> receiver.undeliverable(peer));
        write();
      } finally {
        losses.remove(peer);
      }
    }
  }

  /**
   * Notes a frame from a peer, and says whether to act on it. One that is cut off is not heard
   * until it reads again, or it would fill its queue over and over.
   *
   * @param connection the same object for all frames of one connection, or null if that is unknown
   */
  @SuppressWarnings("ReferenceEquality") // Two connections can have equal properties.
  boolean admits(PeerIdentity peer, @Nullable Object connection, Transport.Receiver receiver) {
    SendQueue queue =
        peer.isAnonymous() ? queues.get(peer) : queues.computeIfAbsent(peer, SendQueue::new);
    if (queue == null) {
      return true;
    }
    if (queue.connection != null && queue.connection != connection) {
      // A new connection has taken over the identity, and nothing says that the old one is gone.
      boolean lost = queue.waitingBytes() > 0;
      remove(peer);
      if (lost) {
        receiver.disconnected(peer);
      }
      reportLosses(receiver);
      queue = queues.computeIfAbsent(peer, SendQueue::new);
    }
    queue.connection = connection;
    return !isCutOff(queue);
  }

  /** Forgets a connection that has closed. */
  void remove(PeerIdentity peer) {
    SendQueue queue = queues.remove(peer);
    if (queue != null) {
      discard(queue);
    }
  }
}
