package org.netengine.netip.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.access.ClientKey;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import zmq.Msg;
import zmq.SocketBase;

/** One ZeroMQ connection to the core. One thread uses it; any other may {@link #interrupt} it. */
final class Dealer implements AutoCloseable {
  /** JeroMQ delivers this when the connection breaks. It is too short to be a message. */
  private static final byte[] BROKEN = "broken".getBytes(UTF_8);

  /** JeroMQ 0.6 stops polling about one new connection in twenty, until this timer ends it. */
  private static final int GREETING_MILLIS = 500;

  private static final int CURVE_GREETING_MILLIS = 1500;

  /** What CURVE adds to each frame. */
  private static final int CURVE_BYTES = 33;

  private static final int SEND_TIMEOUT_MILLIS = 15_000;
  private static final int LINGER_MILLIS = 500;

  private final ZMQ.Socket socket;
  private final SocketBase base;
  private boolean closed;

  Dealer(ZMQ.Context context, CoreAddress core, String identity, Optional<ClientKey> key) {
    socket = context.socket(SocketType.DEALER);
    base = socket.base();
    socket.setIdentity(core.credentials().identity(identity).getBytes(UTF_8));
    socket.setLinger(0);
    socket.setIPv6(core.isIpv6());
    socket.setHandshakeIvl(key.isPresent() ? CURVE_GREETING_MILLIS : GREETING_MILLIS);
    key.ifPresent(present -> present.applyTo(socket));
    socket.setSendTimeOut(SEND_TIMEOUT_MILLIS);
    socket.setMaxMsgSize(Message.HEADER_LENGTH + Message.MAX_PAYLOAD + CURVE_BYTES);
    base.setSocketOpt(zmq.ZMQ.ZMQ_HICCUP_MSG, BROKEN);
    try {
      socket.connect(core.toString());
    } catch (ZMQException | IllegalArgumentException e) {
      socket.close();
      throw new IllegalArgumentException("cannot connect to " + core + ": " + e.getMessage(), e);
    }
  }

  /** Waits while ZeroMQ's queue is full, and returns false if it stays so or is cancelled. */
  boolean send(byte[] frame, AtomicBoolean cancelled) {
    return base.send(new Msg(frame), 0, cancelled);
  }

  /** The last frame of the next message, or null if none has arrived. */
  byte @Nullable [] receive() {
    Msg frame = base.recv(ZMQ.DONTWAIT);
    while (frame != null && frame.hasMore()) {
      frame = base.recv(ZMQ.DONTWAIT);
    }
    return frame == null ? null : frame.data();
  }

  static boolean meansBroken(byte[] frame) {
    return Arrays.equals(frame, BROKEN);
  }

  /** Returns when a message has arrived, the time is up, or the flag was set by an interrupt. */
  void awaitInput(long nanos, AtomicBoolean interrupted) {
    if (!interrupted.get()) {
      base.poll(ZMQ.Poller.POLLIN, (int) TimeUnit.NANOSECONDS.toMillis(nanos) + 1, interrupted);
    }
  }

  /** Sets the flag, and ends any wait that watches it. */
  synchronized void interrupt(AtomicBoolean flag) {
    if (!closed) {
      base.cancel(flag);
    }
  }

  /** Gives queued messages a moment to leave after {@link #close}. */
  void linger() {
    socket.setLinger(LINGER_MILLIS);
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      socket.close();
    }
  }
}
