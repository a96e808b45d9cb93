package org.netengine.netip;

import java.io.IOException;
import java.nio.channels.Channel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;

/**
 * A context that leaves no connection open when it ends, or when its peer's host has died.
 *
 * <p>In JeroMQ 0.6 a connection tells its socket that it has ended, signals that, and only then
 * closes. If the socket is gone before the signal, that throws, and the connection stays open. The
 * peer then takes us for alive.
 */
final class TidyContext extends ZMQ.Context {
  private static final Logger LOG = LoggerFactory.getLogger(TidyContext.class);

  private final Set<Channel> connections = ConcurrentHashMap.newKeySet();

  TidyContext() {
    super(1);
    setNotificationExceptionHandler(TidyContext::report);
  }

  private static void report(Thread thread, Throwable failure) {
    if (failure.getCause() instanceof ClosedChannelException) {
      LOG.debug("{} has signalled a socket that is gone", thread.getName(), failure);
    } else {
      LOG.warn("A task of {} has failed", thread.getName(), failure);
    }
  }

  @Override
  public ZMQ.Socket socket(SocketType type) {
    ZMQ.Socket socket = super.socket(type);
    socket.setEventHook(event -> note(event.getValue()), ZMQ.EVENT_CONNECTED | ZMQ.EVENT_ACCEPTED);
    return socket;
  }

  private void note(Channel connection) {
    connections.removeIf(earlier -> !earlier.isOpen());
    connections.add(connection);
    try {
      if (connection instanceof SocketChannel tcp) {
        KeepAlives.enable(tcp);
      }
    } catch (IOException e) {
      LOG.debug("{} has closed before it got keep-alives", connection, e);
    }
  }

  @Override
  public void term() {
    try {
      super.term();
    } finally {
      connections.forEach(TidyContext::close);
    }
  }

  private static void close(Channel connection) {
    try {
      connection.close();
    } catch (IOException e) {
      LOG.warn("Cannot close {}", connection, e);
    }
  }
}
