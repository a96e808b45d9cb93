package org.netengine.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Random;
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
    return new Random()
        .ints(14_000, 24_000)
        .filter(
            offset ->
                IntStream.of(5555, 5556, 5557, 5558, 5559, 6653, 8101, 8181)
                    .allMatch(port -> isFree(port + offset)))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
