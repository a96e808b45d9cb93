package org.netengine.testing;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * Carries TCP connections from a loopback port to a server, with a delay, and shows what passes.
 */
public final class Wiretap implements AutoCloseable {
  /** Sees each piece of a stream as it is passed on, on that stream's thread. */
  public interface Watcher {
    void passing(boolean toServer, byte[] piece);
  }

  /** Reads the next piece of a stream. */
  public interface Cutter {
    /** Whatever has come. */
    Cutter CHUNKS =
        in -> {
          byte[] first = {in.readByte()};
          int more = in.available();
          return ByteBuffer.allocate(1 + more).put(first).put(in.readNBytes(more)).array();
        };

    Cutter OPENFLOW = OpenFlowSocket::read;

    byte[] next(DataInputStream in) throws IOException;
  }

  /** An empty piece ends the stream. */
  private record Piece(byte[] bytes, long dueAt) {}

  private final ServerSocket entrance = new ServerSocket(0, 16, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Cutter cutter;
  private final Watcher watcher;
  private volatile long delay;

  public Wiretap(InetSocketAddress server, Cutter cutter, Watcher watcher) throws IOException {
    this.cutter = cutter;
    this.watcher = watcher;
    Tunnel.untilClosed(
        () -> {
          while (true) {
            Socket caller = entrance.accept();
            Tunnel.untilClosed(() -> join(caller, server));
          }
        });
  }

  public int port() {
    return entrance.getLocalPort();
  }

  /** Of each direction. */
  public void setDelay(Duration oneWay) {
    delay = oneWay.toNanos();
  }

  private void join(Socket caller, InetSocketAddress server) throws IOException {
    Socket callee = new Socket();
    sockets.addAll(List.of(caller, callee));
    try {
      callee.connect(server);
    } catch (IOException e) {
      caller.close();
      throw e;
    }
    Tunnel.untilClosed(() -> carry(callee, caller, false));
    carry(caller, callee, true);
  }

  private void carry(Socket source, Socket sink, boolean toServer) throws IOException {
    BlockingQueue<Piece> line = new LinkedBlockingQueue<>();
    sink.setTcpNoDelay(true);
    Tunnel.untilClosed(() -> deliver(line, sink, toServer));
    try {
      DataInputStream in = new DataInputStream(new BufferedInputStream(source.getInputStream()));
      while (true) {
        line.add(new Piece(cutter.next(in), System.nanoTime() + delay));
      }
    } finally {
      line.add(new Piece(new byte[0], System.nanoTime() + delay));
    }
  }

  private void deliver(BlockingQueue<Piece> line, Socket sink, boolean toServer)
      throws IOException {
    try (sink) {
      for (Piece piece = line.take(); piece.bytes.length > 0; piece = line.take()) {
        while (piece.dueAt - System.nanoTime() > 0) {
          LockSupport.parkNanos(piece.dueAt - System.nanoTime());
        }
        watcher.passing(toServer, piece.bytes);
        sink.getOutputStream().write(piece.bytes);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      sockets.remove(sink);
    }
  }

  /** Breaks the connections that there are. New ones are still carried. */
  public void cut() {
    for (Socket socket : sockets) {
      try {
        socket.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Override
  public void close() throws IOException {
    entrance.close();
    cut();
  }
}
