package org.netengine.globalfib.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.packet.Packet;
import org.netengine.globalfib.flows.Sandbox;

class PacketsInTransitTest {
  private static final SwitchPort PORT = Sandbox.port("2/3");
  private static final Set<Restriction> RESTRICTED = Set.of(new Restriction(0, 0));

  private long now;
  private final PacketsInTransit transit = new PacketsInTransit(() -> now);

  private static Packet flow(int number) {
    return new Packet(ByteBuffer.allocate(60).putInt(number).array(), PORT.port());
  }

  private boolean add(int number, Set<Restriction> restrictions) {
    PacketPath path = new PacketPath(PortVisit.of(PORT, flow(number)), null);
    return transit.addRestrictions(
        List.of(new PacketsInTransit.Stop(PORT, flow(number), restrictions, path)));
  }

  @Test
  void whenItIsFullOnlyNewRestrictedFlowsAreRefusedAndNoneIsForgottenEarly() {
    int next = PacketsInTransit.CAPACITY;
    assertThat(IntStream.range(0, next).allMatch(number -> add(number, RESTRICTED))).isTrue();

    assertThat(add(next, RESTRICTED)).isFalse();
    assertThat(add(next, Set.of())).isTrue();
    assertThat(add(1, RESTRICTED)).isTrue();
    assertThat(transit.restrictionsAt(PortVisit.of(PORT, flow(0)))).isEqualTo(RESTRICTED);

    now += PacketsInTransit.RETENTION.toNanos() + 1;
    assertThat(add(next, RESTRICTED)).isTrue();
    assertThat(transit.restrictionsAt(PortVisit.of(PORT, flow(0)))).isEmpty();
  }
}
