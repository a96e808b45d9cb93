package org.netengine.cluster;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import org.netengine.testing.Wiretap;

/** Carries an engine's connections to ZooKeeper while it is open. */
final class Gate implements AutoCloseable {
  final AtomicInteger refused = new AtomicInteger();
  volatile boolean open = true;
  volatile Wiretap.Watcher watcher = (toServer, piece) -> {};
  private final Wiretap tap;

  Gate(InetSocketAddress server) throws IOException {
    tap = new Wiretap(server, this::next, (toServer, piece) -> watcher.passing(toServer, piece));
  }

  private byte[] next(DataInputStream in) throws IOException {
    byte[] piece = Wiretap.Cutter.CHUNKS.next(in);
    if (!open) {
      refused.incrementAndGet();
      throw new IOException("the gate is closed");
    }
    return piece;
  }

  String address() {
    return "127.0.0.1:" + tap.port();
  }

  @Override
  public void close() throws IOException {
    tap.close();
  }
}
