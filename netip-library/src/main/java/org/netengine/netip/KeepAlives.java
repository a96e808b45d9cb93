package org.netengine.netip;

import java.io.IOException;
import java.net.SocketOption;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import java.util.Map;

/**
 * Has TCP notice a dead host within 30 s, since old peers answer no ZeroMQ heartbeat.
 *
 * <p>JeroMQ's own settings need the package {@code jdk.net}, which its bundle does not import. In
 * Karaf it ignores them in silence, and the first probe comes after two hours.
 */
final class KeepAlives {
  private static final Map<String, Integer> OPTIONS =
      Map.of("TCP_KEEPIDLE", 15, "TCP_KEEPINTERVAL", 5, "TCP_KEEPCOUNT", 3);

  private KeepAlives() {}

  @SuppressWarnings("unchecked") // Each of these options takes an Integer.
  static void enable(SocketChannel connection) throws IOException {
    for (SocketOption<?> option : connection.supportedOptions()) {
      Integer value = OPTIONS.get(option.name());
      if (value != null) {
        connection.setOption((SocketOption<Integer>) option, value);
      }
    }
    connection.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
  }
}
