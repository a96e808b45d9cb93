package org.netengine.launcher.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Sighting;
import org.netengine.netip.ZeroMqContexts;
import org.netengine.netip.access.ClientKey;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/** A connection to the feed, which outlasts restarts of the engine. */
public final class Subscription implements AutoCloseable {
  private static final int GREETING_MILLIS = 1500;
  private static final int PATIENCE_MILLIS = 10_000;

  private final ZMQ.Context context = ZeroMqContexts.create();
  private final ZMQ.Socket socket = context.socket(SocketType.SUB);

  /** Returns once every later message will come. */
  public void open(CoreAddress feed) throws IOException {
    socket.setLinger(0);
    socket.setIPv6(feed.isIpv6());
    socket.setHandshakeIvl(GREETING_MILLIS);
    socket.setReceiveTimeOut(PATIENCE_MILLIS);
    feed.credentials().key().ifPresent(key -> key.applyTo(socket));
    socket.subscribe(Sighting.TOPIC);
    socket.subscribe(Sighting.PROBE + UUID.randomUUID());
    try {
      socket.connect(feed.toString());
    } catch (ZMQException e) {
      throw new IOException("cannot connect to " + feed + ": " + e.getMessage(), e);
    }
    if (socket.recv() == null) {
      throw new IOException(
          "no engine answers at "
              + feed
              + ". If it has keys, name a management key in "
              + ClientKey.FILE_VARIABLE);
    }
    while (socket.hasReceiveMore()) {
      socket.recv();
    }
    socket.setReceiveTimeOut(-1);
  }

  /** Waits for the next message that passes the test. */
  public Sighting next(Predicate<Sighting> wanted) throws IOException {
    while (true) {
      List<byte[]> frames = new ArrayList<>();
      do {
        frames.add(socket.recv());
      } while (socket.hasReceiveMore());
      try {
        Sighting seen = Sighting.decode(frames);
        if (new String(frames.get(0), UTF_8).equals(Sighting.TOPIC) && wanted.test(seen)) {
          return seen;
        }
      } catch (MalformedMessageException e) {
        throw new IOException(
            "what is published there is not an engine's feed: " + e.getMessage(), e);
      }
    }
  }

  @Override
  public void close() {
    socket.close();
    context.close();
  }
}
