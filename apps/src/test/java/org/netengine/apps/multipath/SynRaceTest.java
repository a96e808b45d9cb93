package org.netengine.apps.multipath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.netengine.apps.Frames.BROADCAST;
import static org.netengine.apps.Frames.arpReply;
import static org.netengine.apps.Frames.arpRequest;
import static org.netengine.apps.Frames.introduce;
import static org.netengine.apps.Frames.tcp;
import static org.netengine.apps.Frames.udp6;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.apps.VirtualNetwork;
import org.netengine.apps.VirtualNetwork.Delivery;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;

class SynRaceTest {
  private static final Duration QUEUE = Duration.ofMillis(20);
  private static final Packet SYN = tcp(1, 2, 2, 1000, 80);

  private VirtualNetwork network;

  private void start(String settings) {
    network = new VirtualNetwork(scheduler -> new SynRace(scheduler, RaceSettings.parse(settings)));
    introduce(network);
  }

  private void congest(String... ports) {
    Stream.of(ports).forEach(port -> network.congest(port, QUEUE));
  }

  private Delivery deliverOnce(String port, Packet packet) {
    List<Delivery> copies = network.send(port, packet);
    assertThat(copies)
        .singleElement()
        .extracting(it -> it.packet().bytes())
        .isEqualTo(packet.bytes());
    return copies.get(0);
  }

  /** The switches that a flow's second packet passes, with no help from the module. */
  private List<Long> pathOf(String port, Packet packet) {
    deliverOnce(port, packet);
    List<Long> path = deliverOnce(port, packet).switches();
    assertThat(network.asked).isEmpty();
    return path;
  }

  @Test
  void eachDirectionTakesItsOwnFreePath() {
    start("");
    congest("1/4", "5/2", "2/6", "4/1");
    assertThat(pathOf("1/1", SYN)).containsExactly(1L, 6L, 2L);
    assertThat(pathOf("2/1", tcp(2, 1, 1, 80, 1000))).containsExactly(2L, 5L, 1L);
  }

  @Test
  void onlyTheEgressSwitchAsksAboutProbes() {
    start("fallback=off");
    deliverOnce("1/1", SYN);
    assertThat(network.asked).containsExactly(2L, 2L, 2L);
  }

  @Test
  void theRulesAreInPlaceBeforeThePacketIsDelivered() {
    start("");
    network.fail("1/5", "1/6", "2/4");
    congest("3/5");
    network.slowDownCommands(3, Duration.ofMillis(100));
    List<Boolean> pinned = new ArrayList<>();
    network.onDelivery(
        it ->
            LongStream.of(1, 3)
                .forEach(
                    id ->
                        pinned.add(
                            network.rules(id).stream()
                                .anyMatch(rule -> rule.match().tests(Field.TCP_SRC)))));
    deliverOnce("1/1", SYN);
    assertThat(pinned).containsExactly(true, true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "fallback=off", "fallback=1", "cache=5"})
  void aBurstArrivesInOrderWithItsRepeatsAndNoOthers(String settings) {
    start("race=udp " + settings);
    congest("1/4", "1/5", "1/6");
    Packet[] burst = IntStream.of(1, 2, 2, 3).mapToObj(it -> udp6(1, 2, it)).toArray(Packet[]::new);
    assertThat(network.send("1/1", burst))
        .extracting(it -> it.packet().bytes())
        .containsExactlyElementsOf(Stream.of(burst).map(Packet::bytes).toList());
  }

  @Test
  void aLostProbeLeavesTheOthersAndWithAllLostTheFlowTakesADefaultPath() {
    start("");
    network.loseProbes("1/4", "5/2");
    assertThat(pathOf("1/1", SYN)).containsExactly(1L, 6L, 2L);
    network.loseProbes("1/6");
    assertThat(pathOf("1/1", tcp(1, 2, 2, 1001, 80))).hasSize(3);
  }

  @Test
  void onlyTheChosenFlowsRace() {
    start("race=tcp:80-81 fallback=off");
    deliverOnce("1/1", tcp(1, 2, 2, 1000, 82));
    assertThat(network.asked).isEmpty();
    deliverOnce("1/1", tcp(1, 2, 2, 1000, 81));
    assertThat(network.asked).hasSize(3);
    deliverOnce("2/1", tcp(2, 1, 1, 81, 1000));
    assertThat(network.asked).hasSize(3);
  }

  @Test
  void aCachedWinnerServesUntilItsTimeIsUp() {
    start("cache=5");
    congest("1/4", "1/5");
    assertThat(pathOf("1/1", SYN)).contains(6L);
    network.congest("1/4", Duration.ZERO);
    congest("1/6");
    assertThat(pathOf("1/1", tcp(1, 2, 2, 1001, 80))).contains(6L);
    network.pass(Duration.ofSeconds(5));
    assertThat(pathOf("1/1", tcp(1, 2, 2, 1002, 80))).contains(4L);
  }

  @Test
  void aFailureMovesItsFlowsAndNoOthers() {
    start("");
    congest("1/4", "1/5");
    Packet other = tcp(1, 3, 3, 1000, 80);
    assertThat(pathOf("1/1", SYN)).contains(6L);
    assertThat(pathOf("1/1", other)).contains(6L);
    network.fail("2/6");
    assertThat(deliverOnce("1/1", other).switches()).contains(6L);
    assertThat(network.asked).isEmpty();
    assertThat(pathOf("1/1", SYN)).hasSize(3).doesNotContain(6L);
  }

  @Test
  void aLongPathIsRecordedWhole() {
    start("");
    network.fail("1/6", "2/4", "2/5");
    congest("4/3");
    assertThat(pathOf("1/1", SYN)).containsExactly(1L, 5L, 3L, 6L, 2L);
  }

  @Test
  void aHostOnTwoSwitchesIsReachedByWhicheverIsFree() {
    start("");
    Set<String> links = new HashSet<>(Set.of("2/1", "3/2"));
    network.onDelivery(
        it -> {
          if (links.contains(it.port())
              && it.packet().has(Field.ARP_OP)
              && it.packet().get(Field.ARP_SPA) == 0) {
            network.inject("3/2", arpReply(2, it.packet()));
          }
        });
    network.pass(Duration.ofSeconds(2));
    network.send("3/2", arpRequest(2, 2));
    network.pass(Duration.ofMinutes(1));
    congest("4/2", "5/2", "6/2", "4/3", "6/3");
    assertThat(pathOf("1/1", SYN)).containsExactly(1L, 5L, 3L);
    network.congest("4/2", Duration.ZERO);
    congest("5/3");
    assertThat(pathOf("1/1", tcp(1, 2, 2, 1001, 80))).containsExactly(1L, 4L, 2L);
    assertThat(pathOf("2/1", tcp(2, 1, 1, 80, 1000))).startsWith(2L);
    assertThat(pathOf("3/2", tcp(2, 1, 1, 80, 1001))).startsWith(3L);
    assertThat(network.send("1/1", tcp(1, 255, BROADCAST, 1, 1)))
        .extracting(Delivery::port)
        .filteredOn(links::contains)
        .hasSize(1);

    links.remove("2/1");
    network.pass(Duration.ofMinutes(1));
    assertThat(pathOf("1/1", tcp(1, 2, 2, 1002, 80))).endsWith(3L);
  }

  @Test
  void aHostCannotSendAProbeOfItsOwn() {
    start("");
    Packet tagged =
        SYN.rewritten(
            new Rewrite(List.of(new Edit.Push(EtherType.VLAN), Edit.set(Field.VLAN_VID, 1))));
    assertThat(network.send("1/1", tagged)).isEmpty();
    assertThat(network.send("2/2", tagged)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "fast, is none of race=",
    "race=icmp, not 'icmp'",
    "race=tcp:9-1, rising range",
    "race=tcp:1-999, 256 ports",
    "cache=-1, not '-1'",
    "fallback=9999, up to 2000",
    "cache=1 cache=2, given twice"
  })
  void aWrongSettingIsNamed(String settings, String cause) {
    assertThatThrownBy(() -> RaceSettings.parse(settings))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }
}
