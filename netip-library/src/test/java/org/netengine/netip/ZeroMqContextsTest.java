package org.netengine.netip;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.channels.SocketChannel;
import org.junit.jupiter.api.Test;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;

class ZeroMqContextsTest {
  /**
   * JeroMQ forgets about one connection in several thousand. These two are reported as its own are,
   * and it never closes them either.
   */
  @Test
  void theEndOfAContextClosesTheConnectionsThatJeroMqForgets() throws Exception {
    try (SocketChannel made = SocketChannel.open();
        SocketChannel accepted = SocketChannel.open()) {
      try (ZMQ.Context context = ZeroMqContexts.create();
          ZMQ.Socket socket = context.socket(SocketType.DEALER)) {
        socket.base().eventConnected("made", made);
        socket.base().eventAccepted("accepted", accepted);
        assertThat(made.isOpen() && accepted.isOpen()).isTrue();
      }
      assertThat(made.isOpen()).isFalse();
      assertThat(accepted.isOpen()).isFalse();
    }
  }
}
