package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.netengine.api.network.Incidents;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.ZeroMqContexts;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Guard;
import org.netengine.netip.access.Permit;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import zmq.Msg;
import zmq.SocketBase;
import zmq.ZError;

/**
 * The ROUTER. It uses JeroMQ's lower API, which reports a full queue without an exception and waits
 * without a poller. Only {@link #wake} may be called off the loop.
 */
final class RouterSocket implements Transport, AutoCloseable {
  /** More than the smallest messages that fill a window, which is the real bound. */
  private static final int SEND_QUEUE = 8192;

  /** When this many messages of a peer are unread, at most 64 MiB, TCP holds it back. */
  private static final int RECEIVE_QUEUE = 512;

  /** Twice the largest message, so that one slightly too long is counted rather than cut off. */
  private static final int MAX_FRAME = 2 * (Message.HEADER_LENGTH + Message.MAX_PAYLOAD);

  /** Larger batches save system calls, but leave the peers idle while the loop works on one. */
  private static final int BATCH = 64;

  /** JeroMQ delivers this when a peer is gone. No peer can guess it. */
  private static final byte[] GONE = UUID.randomUUID().toString().getBytes(UTF_8);

  /** JeroMQ does not say when a window has room again, so the loop looks this often. */
  private static final long WHILE_FLOWING_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private static final long WHILE_STALLED_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final ZMQ.Context context = ZeroMqContexts.create();
  private final ZMQ.Socket socket = context.socket(SocketType.ROUTER);
  private final SocketBase base = socket.base();
  private final AtomicBoolean woken = new AtomicBoolean();

  private final SendQueues queues =
      new SendQueues(this::write, QueueLimits.PER_PEER, QueueLimits.TOTAL);

  /** Sending in bursts wakes JeroMQ's I/O thread once for many messages, not once for each. */
  private int burst;

  private long wroteAt;

  /** The socket only reads this first frame, so a run of messages to one peer can share it. */
  private Msg address = new Msg();

  private boolean closed;

  RouterSocket() {
    socket.setLinger(0);
    socket.setRouterMandatory(true);

    socket.setSndHWM(SEND_QUEUE);
    socket.setRcvHWM(RECEIVE_QUEUE);
    socket.setMaxMsgSize(MAX_FRAME);
    base.setSocketOpt(zmq.ZMQ.ZMQ_DISCONNECT_MSG, GONE);
  }

  /** Admits only the keys of shims and backends, if CURVE is on. */
  Optional<Guard> guard(Access access, Incidents incidents) {
    Optional<Guard> guard =
        access.guard(
            context, socket, Set.of(Permit.Role.SHIM, Permit.Role.BACKEND), incidents::report);
    // With keys, the Doorkeeper decides who may take over an identity.
    socket.setRouterHandover(guard.isEmpty());
    return guard;
  }

  void bind(CoreAddress address) {
    try {
      socket.setIPv6(address.isIpv6());
      socket.bind(address.toString());
    } catch (ZMQException | IllegalArgumentException e) {
      boolean taken =
          e instanceof ZMQException failure && failure.getErrorCode() == ZError.EADDRINUSE;
      String cause =
          taken ? "the port is in use, or the address is not this machine's" : e.getMessage();
      throw new IllegalStateException("Cannot listen on " + address + ": " + cause, e);
    }
  }

  /** Hands over a batch of messages, and returns whether more may be waiting. */
  boolean receive(Receiver receiver) {
    for (int i = 0; i < BATCH; i++) {
      Msg part = base.recv(ZMQ.DONTWAIT);
      if (part == null) {
        return false;
      }
      PeerIdentity peer = new PeerIdentity(part.data());
      while (part.hasMore()) {
        part = base.recv(ZMQ.DONTWAIT);
      }
      if (Arrays.equals(part.data(), GONE)) {
        queues.remove(peer);
        receiver.disconnected(peer);
      } else if (queues.admits(peer, part.getMetadata(), receiver)) {
        receiver.received(peer, part);
      }
    }
    return true;
  }

  @Override
  public void send(PeerIdentity peer, Message message) {
    queues.add(peer, message.encode());
    if (++burst == 16 * BATCH) {
      burst = 0;
      queues.write();
    }
  }

  @Override
  public boolean probe(PeerIdentity peer, Message message) {
    return queues.probe(peer, message.encode());
  }

  /** Sends what the peers have room for, and reports those that have lost messages. */
  void flush(Receiver receiver) {
    burst = 0;
    if (queues.write() && !queues.isEmpty()) {
      wroteAt = System.nanoTime();
    }
    queues.reportLosses(receiver);
  }

  private boolean write(PeerIdentity peer, Msg frame) {
    if (!Arrays.equals(address.data(), peer.bytes())) {
      address = new Msg(peer.bytes());
    }
    return base.send(address, ZMQ.SNDMORE | ZMQ.DONTWAIT) && base.send(frame, ZMQ.DONTWAIT);
  }

  /** Returns when a message has arrived, the time is up, or {@link #wake} was called. */
  void awaitInput(long atMostNanos) {
    long nanos = atMostNanos;
    if (!queues.isEmpty()) {
      boolean flowing = System.nanoTime() - wroteAt < WHILE_STALLED_NANOS;
      nanos = Math.min(nanos, flowing ? WHILE_FLOWING_NANOS : WHILE_STALLED_NANOS);
    }
    if (nanos > 0 && !woken.get()) {
      long millis = Math.min(TimeUnit.NANOSECONDS.toMillis(nanos - 1) + 1, Integer.MAX_VALUE);
      base.poll(ZMQ.Poller.POLLIN, (int) millis, woken);
    }
    woken.set(false);
  }

  /** Ends the current or the next wait. */
  synchronized void wake() {
    if (!closed && !woken.get()) {
      base.cancel(woken);
    }
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      socket.close();
      context.close();
    }
  }
}
