package org.netengine.management.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Tracer;
import org.netengine.api.composition.Verdict;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.packet.Packet;
import org.netengine.management.trace.NetworkTrace.Fate;
import org.netengine.netip.DatapathId;

class NetworkTraceTest {
  private static final Packet PACKET = PacketText.parse("in_port=1 tcp tp_dst=80");

  private static SwitchPort port(int datapath, int number) {
    return new SwitchPort(new DatapathId(datapath), number);
  }

  /**
   * Switches 1 to 3 in a ring, from each one's port 2 to the next one's port 1. Port 3 is an edge.
   */
  private static Topology ring(boolean lastLinkUp) {
    Switch.PortState up = new Switch.PortState(true, 0);
    return new Topology(
        IntStream.rangeClosed(1, 3)
            .mapToObj(
                id -> new Switch(new DatapathId(id), "s" + id, true, Map.of(1, up, 2, up, 3, up)))
            .toList(),
        IntStream.rangeClosed(1, 3)
            .mapToObj(id -> new Link(port(id, 2), port(id % 3 + 1, 1), id < 3 || lastLinkUp))
            .toList(),
        List.of());
  }

  private static Optional<Explanation> sending(Packet packet, int port, String... awaited) {
    return Optional.of(
        new Explanation(
            false,
            List.of(),
            List.of(awaited),
            Verdict.ABSTAIN,
            List.of(new Explanation.Departure(port, packet)),
            Optional.empty(),
            false));
  }

  private static List<Fate> fates(Topology topology, Tracer tracer) {
    return NetworkTrace.of(new DatapathId(1), PACKET, tracer, topology).hops().stream()
        .flatMap(hop -> hop.exits().stream())
        .map(NetworkTrace.Exit::fate)
        .toList();
  }

  @Test
  void itEndsAtAnEdgeALoopADeadLinkOrAQuestion() {
    assertThat(fates(ring(true), (at, packet) -> sending(packet, at.value() == 2 ? 3 : 2)))
        .containsExactly(Fate.FOLLOWED, Fate.LEAVES_THE_NETWORK);
    assertThat(fates(ring(true), (at, packet) -> sending(packet, 2)))
        .containsExactly(Fate.FOLLOWED, Fate.FOLLOWED, Fate.REPEATS);
    assertThat(fates(ring(false), (at, packet) -> sending(packet, 2))).endsWith(Fate.PORT_DOWN);
    assertThat(fates(ring(true), (at, packet) -> sending(packet, 2, "monitor")))
        .containsExactly(Fate.UNCERTAIN);
    assertThat(
            fates(
                ring(true),
                (at, packet) -> at.value() == 1 ? sending(packet, 2) : Optional.empty()))
        .containsExactly(Fate.NEXT_SWITCH_ABSENT);
  }

  @Test
  void aLoopThatChangesTheFrameEachTimeIsCutOff() {
    Tracer growing =
        (at, packet) ->
            sending(new Packet(Arrays.copyOf(packet.bytes(), packet.bytes().length + 1), 1), 2);

    assertThat(fates(ring(true), growing)).hasSize(NetworkTrace.MAX_HOPS).endsWith(Fate.TOO_FAR);
  }

  @ParameterizedTest
  @CsvSource({
    "tcp tp_dst=80, in_port=1",
    "in_port=1 ip nw_dst=10.0.0.0/8, leave out its mask",
    "in_port=1 tpc, 'tpc'"
  })
  void textThatIsNotOnePacketIsRefused(String text, String complaint) {
    assertThatThrownBy(() -> PacketText.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(complaint);
  }
}
