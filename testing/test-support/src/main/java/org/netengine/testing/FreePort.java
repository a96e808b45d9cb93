package org.netengine.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Finds ports for the servers that tests start. */
public final class FreePort {
  private FreePort() {}

  /** A loopback port on which nothing listens at the moment. */
  public static int find() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * An offset at which all of an engine's ports are free. They lie below those that the system
   * hands out.
   */
  public static int offset() {
    // No two multiples of 30 have a port in common.
    return new Random()
        .ints(14_010 / 30, 24_000 / 30)
        .map(step -> 30 * step)
        .filter(
            offset ->
                IntStream.of(5555, 5556, 5557, 5558, 5559, 6653, 8101, 8181)
                    .allMatch(port -> isFree(port + offset)))
        .filter(FreePort::reserve)
        .findFirst()
        .orElseThrow();
  }

  /**
   * An engine takes seconds to open its ports. Until then, holding one more keeps other tests and
   * demos away.
   */
  private static boolean reserve(int offset) {
    try {
      Socket token = new Socket();
      CompletableFuture.delayedExecutor(2, TimeUnit.MINUTES).execute(() -> release(token));
      token.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 5550 + offset));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static void release(Socket token) {
    try {
      token.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
