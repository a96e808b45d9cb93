package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.tcp;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.api.composition.Conflict;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;

class ConflictsTest {
  private static List<String> groups(Testbed bed) {
    return bed.engine.conflicts().stream()
        .map(
            group ->
                group.count()
                    + " "
                    + side(group.latest().first())
                    + " "
                    + side(group.latest().second()))
        .toList();
  }

  private static String side(Conflict.Side side) {
    return (side.won() ? "+" : "-") + String.join("&", side.verdict().modules());
  }

  private static TestModule.Script answer(String word) {
    return word.equals("drop")
        ? forward()
        : forward(word.equals("flood") ? Port.FLOOD : Integer.parseInt(word));
  }

  @ParameterizedTest
  @CsvSource({
    "priority, 2, 3, 2 +a -b",
    "priority, 2, drop, 2 +a -b",
    "priority, drop, 3, 2 +a -b",
    "priority, 2, 2,",
    "pass, 2, 3, 2 -a -b",
    "pass, 2, drop, 2 -a +b",
    "auto, flood, 3, 2 -a +b",
    "auto, 2, 3, 2 -a -b",
    "ignore, 2, 3,"
  })
  void eachConflictIsCountedWithItsWinner(
      String policy, String first, String second, String expected) {
    Testbed bed = Testbed.of(parallel(policy, "a", "b"), "a", "b");
    bed.attach("a", answer(first));
    bed.attach("b", answer(second));

    bed.sw.send(tcp(80));
    bed.sw.send(tcp(81));

    assertThat(groups(bed)).isEqualTo(Stream.ofNullable(expected).toList());
  }

  @Test
  void aVetoWinsAgainstEveryOutput() {
    Testbed bed =
        Testbed.of(
            "<ParallelCall resolutionPolicy='ignore'><ModuleCall module='a'/><ModuleCall module='b' allowVetoResult='true'/><ModuleCall module='c'/></ParallelCall>",
            "a",
            "b",
            "c");
    bed.attach("a", forward(2));
    bed.attach("b", forward());
    bed.attach("c", forward(3));

    bed.sw.send(tcp(80));

    assertThat(groups(bed)).containsExactly("1 +b -c", "1 -a +b");
  }

  @ParameterizedTest
  @EnumSource
  void onlyALoserThatAskedIsToldAndGetsThePacket(Version version) {
    Testbed bed =
        Testbed.of(
            version,
            parallel("priority", "a", "b", "c"),
            "<Module id='a' reportLosses='true'/>",
            "<Module id='b' reportLosses='true'/>",
            "c");
    TestModule winner = bed.attach("a", forward(2));
    TestModule curious = bed.attach("b", forward(3));
    TestModule other = bed.attach("c", forward(4));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);

    assertThat(winner.received(Kind.ERROR)).isEmpty();
    assertThat(other.received(Kind.ERROR)).isEmpty();
    assertThat(curious.received(Kind.ERROR)).hasSize(1);
    Reader error = Reader.body(curious.received(Kind.ERROR).get(0));
    assertThat(List.of(error.u16(), error.u16())).containsExactly(1, 5);
    assertThat(PacketOut.decode(error.rest()).frame()).isEqualTo(tcp(80).bytes());
  }

  @Test
  void aConflictBetweenProactiveRulesIsKnownBeforeAnyPacketAndCountedOnce() {
    Testbed bed =
        Testbed.of(
            parallel("priority", "a", "b"),
            "<Module id='a' proactive='true'/>",
            "<Module id='b' proactive='true' reportLosses='true'/>");
    TestModule firewall = bed.attach("a");
    TestModule router = bed.attach("b");
    firewall.rule(Testbed.toPort(22), 5);
    router.rule("eth_type=0x800,ipv4_dst=10.0.0.2", 5, Action.output(2));
    firewall.rule("eth_type=0x806", 5);

    assertThat(groups(bed)).containsExactly("1 +a -b");
    FlowMod region = FlowMod.decode(Reader.body(router.received(Kind.ERROR).get(0)).skip(4).rest());
    assertThat(region.match()).isEqualTo(Match.parse(Testbed.toPort(22) + ",ipv4_dst=10.0.0.2"));
    assertThat(bed.engine.conflicts().get(0).packets()).isEqualTo(region.match().toString());
  }
}
