package org.netengine.connectivity;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.netengine.netip.BoundedQueue;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Names;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;

/**
 * The shims in the engine's own process. They speak the same messages as any other, through a queue
 * in place of the socket, which spares a packet three threads in each direction.
 */
final class LocalShims implements Transport {
  private static final int MAX_WAITING = 16_384;
  private static final int BATCH = 64;
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Transport remote;
  private final Runnable wakeLoop;
  private final BoundedQueue<Consumer<Peers>> inbox =
      new BoundedQueue<>(MAX_WAITING, QueueLimits.PER_PEER);
  private final Map<PeerIdentity, Link> links = new HashMap<>();
  private volatile boolean closed;

  LocalShims(Transport remote, Runnable wakeLoop) {
    this.remote = remote;
    this.wakeLoop = wakeLoop;
  }

  ShimLink link(String suffix, ShimListener listener) {
    return new Link(PeerIdentity.local(Names.check("shim-" + suffix)), listener);
  }

  @Override
  public void send(PeerIdentity peer, Message message) {
    if (!peer.local()) {
      remote.send(peer, message);
      return;
    }
    Link link = links.get(peer);
    if (link != null) {
      link.take(message);
    }
  }

  @Override
  public boolean probe(PeerIdentity peer, Message message) {
    return remote.probe(peer, message);
  }

  /** Hands over a batch of messages, and returns whether more may be waiting. */
  boolean receive(Peers peers) {
    for (int i = 0; i < BATCH; i++) {
      Consumer<Peers> next = inbox.poll();
      if (next == null) {
        return false;
      }
      next.accept(peers);
    }
    return true;
  }

  /** The loop has stopped, so senders must not wait for it. */
  void close() {
    closed = true;
    inbox.clear();
  }

  private void enqueue(Consumer<Peers> step) {
    enqueue(step, 0);
  }

  private void enqueue(Consumer<Peers> step, int bytes) {
    try {
      boolean queued = false;
      while (!queued && !closed) {
        queued = inbox.offer(step, bytes, PATIENCE);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("a shim was interrupted while it waited to send", e);
    }
    wakeLoop.run();
  }

  private final class Link implements ShimLink {
    private final PeerIdentity identity;
    private final ShimListener listener;

    Link(PeerIdentity identity, ShimListener listener) {
      this.identity = identity;
      this.listener = listener;
    }

    @Override
    public void start() {
      enqueue(
          peers -> {
            links.put(identity, this);
            peers.received(identity, Messages.hello(ModuleId.NONE, List.of()));
            peers.received(identity, Messages.hello(ModuleDirectory.CORE, List.of()));
            listener.attached();
          });
    }

    void take(Message message) {
      if (message.type() != MessageType.HELLO) {
        listener.toSwitch(message);
      }
    }

    @Override
    public void send(Message message) {
      enqueue(
          peers -> {
            if (equals(links.get(identity))) {
              peers.received(identity, message);
            }
          },
          message.payload().length);
    }

    @Override
    public boolean isCongested() {
      return inbox.isCongested();
    }

    @Override
    public void whenDrained(Runnable task) {
      enqueue(peers -> task.run());
    }

    @Override
    public void close() {
      enqueue(
          peers -> {
            if (links.remove(identity, this)) {
              peers.disconnected(identity);
            }
          });
    }
  }
}
