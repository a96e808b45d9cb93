package org.netengine.netip;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import jdk.net.ExtendedSocketOptions;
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

  @Test
  void everyConnectionIsProbedAfterFifteenSecondsWithoutJeroMqsHelp() throws Exception {
    try (SocketChannel accepted = SocketChannel.open();
        ZMQ.Context context = ZeroMqContexts.create();
        ZMQ.Socket socket = context.socket(SocketType.ROUTER)) {
      socket.base().eventAccepted("accepted", accepted);
      assertThat(accepted.getOption(StandardSocketOptions.SO_KEEPALIVE)).isTrue();
      assertThat(accepted.getOption(ExtendedSocketOptions.TCP_KEEPIDLE)).isEqualTo(15);
      assertThat(accepted.getOption(ExtendedSocketOptions.TCP_KEEPINTERVAL)).isEqualTo(5);
      assertThat(accepted.getOption(ExtendedSocketOptions.TCP_KEEPCOUNT)).isEqualTo(3);
    }
  }
}
