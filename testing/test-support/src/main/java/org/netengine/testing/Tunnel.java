package org.netengine.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/**
 * One half of a way between two network namespaces. The halves meet at a Unix socket, which both
 * namespaces can see.
 */
public final class Tunnel implements AutoCloseable {
  interface Work {
    void run() throws IOException;
  }

  private final ServerSocketChannel server;

  private Tunnel(ServerSocketChannel server, SocketAddress target) {
    this.server = server;
    untilClosed(
        () -> {
          while (true) {
            SocketChannel caller = server.accept();
            untilClosed(() -> join(caller, target));
          }
        });
  }

  /** Carries connections from a loopback port to the socket. */
  public static Tunnel entrance(int port, Path socket) throws IOException {
    return new Tunnel(
        ServerSocketChannel.open().bind(loopback(port)), UnixDomainSocketAddress.of(socket));
  }

  /** Carries connections from the socket to a loopback port. */
  public static Tunnel exit(Path socket, int port) throws IOException {
    return new Tunnel(
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
            .bind(UnixDomainSocketAddress.of(socket)),
        loopback(port));
  }

  private static SocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  private static void join(SocketChannel caller, SocketAddress target) throws IOException {
    try (caller) {
      SocketChannel callee = SocketChannel.open(target);
      untilClosed(() -> copy(callee, caller));
      copy(caller, callee);
    }
  }

  private static void copy(SocketChannel source, SocketChannel sink) throws IOException {
    try (source;
        sink) {
      if (sink.supportedOptions().contains(StandardSocketOptions.TCP_NODELAY)) {
        sink.setOption(StandardSocketOptions.TCP_NODELAY, true);
      }
      ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
      while (source.read(buffer.clear()) >= 0) {
        sink.write(buffer.flip());
      }
    }
  }

  static void untilClosed(Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException expected) {
                // The other end learns of it when its own connection closes.
              }
            },
            "tunnel");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
