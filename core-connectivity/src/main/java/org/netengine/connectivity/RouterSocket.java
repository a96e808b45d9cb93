package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.netengine.api.network.Incidents;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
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
  /** Messages that may wait for one peer. A full flow table and its statistics fit. */
  static final int SEND_QUEUE = 131_072;

  /** When this many messages of a peer are unread, TCP holds it back. */
  private static final int RECEIVE_QUEUE = 4096;

  /** Twice the largest message, so that one slightly too long is counted rather than cut off. */
  private static final int MAX_FRAME = 2 * (Message.HEADER_LENGTH + Message.MAX_PAYLOAD);

  /** Larger batches save system calls, but leave the peers idle while the loop works on one. */
  private static final int BATCH = 64;

  /** JeroMQ delivers this when a peer is gone. It is too short to be a message. */
  private static final byte[] GONE = "\0disconnected".getBytes(UTF_8);

  private record Outgoing(Identity peer, byte[] frame) {}

  private final ZMQ.Context context = ZeroMqContexts.create();
  private final ZMQ.Socket socket = context.socket(SocketType.ROUTER);
  private final SocketBase base = socket.base();
  private final AtomicBoolean woken = new AtomicBoolean();

  /** Sending in bursts wakes JeroMQ's I/O thread once for many messages, not once for each. */
  private final List<Outgoing> outbox = new ArrayList<>();

  private final Set<Identity> undeliverable = new LinkedHashSet<>();

  /** The socket only reads this first frame, so a run of messages to one peer can share it. */
  private Msg address = new Msg();

  private boolean closed;

  RouterSocket() {
    socket.setLinger(0);
    socket.setRouterMandatory(true);

    socket.setSndHWM(SEND_QUEUE);
    socket.setRcvHWM(RECEIVE_QUEUE);
    socket.setMaxMsgSize(MAX_FRAME);
    // Old peers answer no ZeroMQ heartbeat, so TCP has to notice a dead host.
    socket.setTCPKeepAlive(1);
    socket.setTCPKeepAliveIdle(15);
    socket.setTCPKeepAliveInterval(5);
    socket.setTCPKeepAliveCount(3);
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
      Identity peer = new Identity(part.data());
      while (part.hasMore()) {
        part = base.recv(ZMQ.DONTWAIT);
      }
      if (Arrays.equals(part.data(), GONE)) {
        receiver.disconnected(peer);
      } else {
        receiver.received(peer, part);
      }
    }
    return true;
  }

  @Override
  public void send(Identity peer, Message message) {
    outbox.add(new Outgoing(peer, message.encode()));
    if (outbox.size() >= 16 * BATCH) {
      writeOutbox();
    }
  }

  @Override
  public boolean probe(Identity peer, Message message) {
    writeOutbox();
    return write(peer, message.encode());
  }

  /** Sends all that is queued, and reports the peers that could not take theirs. */
  void flush(Receiver receiver) {
    writeOutbox();
    while (!undeliverable.isEmpty()) {
      Identity peer = undeliverable.iterator().next();
      try {
        receiver.undeliverable(peer);
        writeOutbox();
      } finally {
        undeliverable.remove(peer);
      }
    }
  }

  private void writeOutbox() {
    for (Outgoing next : outbox) {
      // After one loss a peer gets nothing more, so that it never acts on a sequence with a gap.
      boolean cutOff = !undeliverable.isEmpty() && undeliverable.contains(next.peer());
      if (!cutOff && !write(next.peer(), next.frame())) {
        undeliverable.add(next.peer());
      }
    }
    outbox.clear();
  }

  private boolean write(Identity peer, byte[] frame) {
    if (!Arrays.equals(address.data(), peer.bytes())) {
      address = new Msg(peer.bytes());
    }
    return base.send(address, ZMQ.SNDMORE | ZMQ.DONTWAIT)
        && base.send(new Msg(frame), ZMQ.DONTWAIT);
  }

  /** Returns when a message has arrived, the time is up, or {@link #wake} was called. */
  void awaitInput(long nanos) {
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
