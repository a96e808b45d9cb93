package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.awaitility.core.ConditionFactory;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;

/** Frames between hosts whose number is their switch port, and waiting for what they cause. */
final class Traffic {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private Traffic() {}

  static Packet tcp(int from, int to, int port) {
    return packet(
        from, "eth_dst=02:00:00:00:00:0%d,ipv4_dst=10.0.0.%1$d,tcp_dst=%d".formatted(to, port));
  }

  /**
   * A learning switch installs no rule for it, so it leaves after all that the engine got earlier.
   */
  static Packet broadcast(int from) {
    return packet(from, "eth_dst=ff:ff:ff:ff:ff:ff");
  }

  /** A TCP packet with these further headers. It is long enough to need no padding. */
  static Packet packet(int from, String headers) {
    String source =
        "in_port=%d,eth_src=02:00:00:00:00:0%1$d,eth_type=0x800,ip_proto=6,ipv4_src=10.0.0.%1$d,"
            .formatted(from);
    return Packets.of(Match.parse(source + headers).value(), new byte[46]);
  }

  static Egress at(int port, Packet packet) {
    return Egress.of(port, packet.bytes());
  }

  static void send(Bridge bridge, Packet packet) {
    bridge.inject(packet.inPort(), packet.bytes());
  }

  static void expect(Bridge bridge, Packet sent, Egress... leaving) {
    send(bridge, sent);
    assertThat(bridge.collect(leaving.length)).containsExactlyInAnyOrder(leaving);
  }

  static ConditionFactory eventually() {
    return await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(50)).atMost(PATIENCE);
  }
}
