package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.netengine.api.network.Incidents;
import org.netengine.netip.BoundedQueue;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.Sighting;
import org.netengine.netip.ZeroMqContexts;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Permit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import zmq.ZError;

/**
 * Publishes every message on port 5557 while somebody subscribes. The loop only queues it, and this
 * feed's own threads do the rest. What does not fit is left out.
 */
public final class MessageFeed implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MessageFeed.class);

  /** For the feed's thread. */
  private static final int MAX_WAITING = 4096;

  private static final int MAX_WAITING_BYTES = 16 << 20;

  /** JeroMQ counts only messages for a subscriber, so this assumes the largest. */
  private static final int MAX_UNREAD =
      (int) Math.min(MAX_WAITING, QueueLimits.TOTAL / Message.MAX_PAYLOAD);

  private static final int MAX_SUBSCRIPTION_BYTES = 1024;
  private static final Duration LOOK_FOR_LEAVERS = Duration.ofMillis(100);

  private record Seen(Sighting.Direction direction, PeerIdentity peer, Message message) {}

  private final ZMQ.Context context = ZeroMqContexts.create();

  /** To subscribers it is a PUB, but it also reports the first to come and the last to go. */
  private final ZMQ.Socket socket = context.socket(SocketType.XPUB);

  private final BoundedQueue<Seen> waiting = new BoundedQueue<>(MAX_WAITING, MAX_WAITING_BYTES);
  private final Set<String> subscriptions = new HashSet<>();
  private final MessageTap tap;
  private final Incidents incidents;

  /** Opens the port. */
  public MessageFeed(ZeroMqNetwork network, String host, int portOffset, Access access)
      throws IOException {
    tap = network.tap();
    incidents = network.incidents();
    CoreAddress address = new CoreAddress(host, Sighting.FEED_PORT + portOffset);
    access.guard(context, socket, Set.of(Permit.Role.MANAGEMENT), incidents::report);
    socket.setLinger(0);
    socket.setSndHWM(MAX_UNREAD);
    socket.setMaxMsgSize(MAX_SUBSCRIPTION_BYTES);
    ZeroMqContexts.bind(context, socket, address, "publish the message feed");
    LOG.info("Publishing the message feed on {}", address);
    new Thread(this::serve, "netengine-feed").start();
  }

  private void serve() {
    try (socket) {
      while (true) {
        byte[] news = socket.recv(subscriptions.isEmpty() ? 0 : ZMQ.DONTWAIT);
        if (news == null) {
          publishWaiting();
        } else if (news.length > 0) {
          noteSubscription(news[0] == 1, new String(news, 1, news.length - 1, UTF_8));
        }
      }
    } catch (ZMQException e) {
      if (e.getErrorCode() != ZError.ETERM) {
        LOG.error("The message feed failed", e);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      tap.showTo(null);
    }
  }

  private void noteSubscription(boolean begins, String prefix) {
    if (begins && Sighting.TOPIC.startsWith(prefix)) {
      subscriptions.add(prefix);
      tap.showTo(this::queue);
    } else if (begins && prefix.startsWith(Sighting.PROBE)) {
      publish(
          prefix,
          new Sighting(Sighting.Direction.TO_BACKEND, "", Messages.heartbeat(ModuleId.NONE)));
    } else if (subscriptions.remove(prefix) && subscriptions.isEmpty()) {
      tap.showTo(null);
      waiting.clear();
    }
  }

  private void queue(Sighting.Direction direction, PeerIdentity peer, Message message) {
    if (!waiting.offer(new Seen(direction, peer, message), message.payload().length)) {
      incidents.report(
          IncidentKinds.FEED_OVERFLOW, () -> "the message feed is behind, and leaves messages out");
    }
  }

  private void publishWaiting() throws InterruptedException {
    for (int i = 0; i < MAX_WAITING; i++) {
      Seen seen = i == 0 ? waiting.poll(LOOK_FOR_LEAVERS) : waiting.poll();
      if (seen == null) {
        return;
      }
      publish(
          Sighting.TOPIC,
          new Sighting(seen.direction, new String(seen.peer.publicBytes(), UTF_8), seen.message));
    }
  }

  private void publish(String topic, Sighting sighting) {
    List<byte[]> frames = sighting.encode(topic);
    socket.sendMore(frames.get(0));
    socket.sendMore(frames.get(1));
    socket.send(frames.get(2));
  }

  @Override
  public void close() {
    context.close();
  }
}
