package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.ModuleLink;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;

class BackendsTest {
  private static final DatapathId SWITCH = new DatapathId(1);

  private final Bench bench = new Bench();
  private final Recorder listener = bench.listener;

  @Test
  void aModuleConnectsOnceAnnouncedAndGreetedInEitherOrder() {
    ModuleId backend = bench.attach("a", "Early");
    bench.announce("a", backend, "Late");
    bench.from("a", Messages.hello(backend, Bench.OF_13));
    bench.attach("b");
    assertThat(listener.take())
        .containsExactly("+module Early", "+module Late", "greeted by a", "greeted by b");
    assertThat(listener.modules.get("Late").backend().versions()).containsExactly(Version.OF_13);
  }

  @Test
  void aHelloIsAnsweredWithThePairsInCommonOrAnError() {
    Protocol netconf = new Protocol(0x12, 1);
    ModuleId id = bench.announce("a", ModuleId.NONE, "a");
    bench.from("a", Messages.hello(id, List.of(Protocol.openFlow(2), netconf)));
    assertThat(bench.sentTo("a"))
        .containsExactly(Messages.error(id, Stream.of(1, 4, 5).map(Protocol::openFlow).toList()));

    bench.from("shim-x", Messages.hello(ModuleId.NONE, List.of(netconf, Protocol.openFlow(2))));
    bench.from(
        "a", Messages.hello(id, List.of(Protocol.openFlow(2), netconf, Protocol.openFlow(5))));
    assertThat(bench.sentTo("a"))
        .containsExactly(Messages.hello(id, List.of(netconf, Protocol.openFlow(5))));
  }

  @Test
  void theControllerSpeaksUnderItsOwnIdOrUnderZero() {
    ModuleId backend = bench.attach("a", "Nat");
    for (ModuleId id : List.of(backend, ModuleId.NONE, bench.idOf("Nat"))) {
      bench.from("a", Messages.fence(1, id));
    }
    assertThat(listener.take()).endsWith("FENCE from a", "FENCE from a", "FENCE from Nat");
  }

  @Test
  void aNameInUseIsTakenOverWithItsIdAndTheOldOwnerIsShutOut() {
    bench.attach("old", "Nat");
    ModuleLink old = listener.modules.get("Nat");
    bench.attach("new", "Nat");
    bench.from("old", Messages.fence(1, old.id()));
    old.send(1, SWITCH, Bench.openFlow(Kind.PACKET_IN, 0));

    assertThat(listener.take()).containsExactly("+module Nat", "-module Nat", "+module Nat");
    assertThat(bench.idOf("Nat")).isEqualTo(old.id());
    assertThat(bench.sentTo("old")).isEmpty();
    assertThat(bench.incidents.counts()).isEqualTo(Map.of("foreign_module_id", 1L));
  }

  @Test
  void aBackendThatAnnouncesItselfAgainStartsAfreshWithTheSameIds() {
    ModuleId backend = bench.attach("a", "Nat", "Monitor");
    ModuleId nat = bench.idOf("Nat");
    listener.take();
    assertThat(bench.attach("a", "Nat")).isEqualTo(backend);
    assertThat(listener.take()).containsExactly("-module Nat", "-module Monitor", "+module Nat");
    assertThat(bench.peers.backends().describeModules())
        .extracting(ModuleInfo::id)
        .containsExactly(nat);
  }

  @Test
  void aSilentBackendLosesItsModulesUntilItSpeaksAgain() {
    ModuleId backend = bench.attach("a", "Nat");
    ModuleLink first = listener.modules.get("Nat");
    bench.pass(14_000);
    bench.from("a", Messages.heartbeat(backend));
    bench.pass(15_000);
    assertThat(listener.take()).containsExactly("+module Nat");
    bench.pass(1000);
    assertThat(listener.take()).containsExactly("-module Nat");

    bench.from("a", Messages.fence(1, first.id()));
    assertThat(listener.take()).containsExactly("+module Nat", "FENCE from Nat");
    assertThat(listener.modules.get("Nat")).isNotSameAs(first);
  }

  @Test
  void onlyStaleModulesAreRemovedAndTheirBackendIsToldIfItReturns() {
    ModuleId stale = bench.attach("a", "Stale");
    bench.pass(20_000);
    bench.attach("b", "Fresh");
    assertThat(bench.peers.backends().removeStale(Duration.ofSeconds(20))).containsExactly("Stale");
    assertThat(bench.peers.backends().describeModules())
        .extracting(ModuleInfo::name)
        .containsExactly("Fresh");
    bench.from("a", Messages.heartbeat(stale));
    assertThat(bench.sentTo("a")).extracting(Message::type).containsExactly(MessageType.ERROR);
  }

  @Test
  void badInputIsCountedAndNeverReachesTheListener() {
    ModuleId backend = bench.attach("a", "Nat");
    listener.take();
    bench.peers.received(PeerIdentity.of("a"), new byte[] {5, 6});
    bench.from(
        "a", new Message(MessageType.MODULE_ANN, 0, backend, SWITCH, "a\nb".getBytes(UTF_8)));
    bench.from("a", Messages.openFlow(0, backend, SWITCH, new byte[] {4, 14, 0, 9, 0, 0, 0, 0}));
    bench.from("a", Messages.acknowledgement(backend, "Nat"));
    bench.from("a", Messages.fence(1, ModuleDirectory.CORE));
    bench.from("stranger", Messages.fence(1, bench.idOf("Nat")));

    assertThat(listener.take()).isEmpty();
    assertThat(bench.incidents.counts())
        .hasToString(
            "{foreign_module_id=1, malformed_message=2, malformed_openflow=1, unexpected_message=1, unknown_peer=1}");
  }

  @Test
  void onlyLiveBackendsCountTowardsTheLimit() {
    IntStream.range(0, Backends.MAX_BACKENDS).forEach(number -> bench.attach("b" + number));
    bench.from("extra", Messages.announcement(ModuleId.NONE, "extra"));
    assertThat(bench.sentTo("extra")).isEmpty();
    assertThat(bench.incidents.counts()).containsOnlyKeys("limit_reached");

    bench.peers.disconnected(PeerIdentity.of("b7"));
    bench.attach("extra", "Nat");
    assertThat(listener.take()).endsWith("+module Nat");
  }

  @Test
  void otherProtocolsAreRelayedUnopenedWhereTheListenerAllowsIt() {
    bench.attach("a", "Nat");
    bench.introduce("shim", 1);
    bench.sentTo("shim");
    Message netconf =
        new Message(MessageType.NETCONF, 3, bench.idOf("Nat"), SWITCH, new byte[] {1});
    bench.from("a", netconf);
    bench.from("shim", new Message(MessageType.NETCONF, 3, ModuleId.NONE, SWITCH, new byte[] {1}));
    listener.allowsRelay = false;
    bench.from("a", netconf);

    assertThat(bench.sentTo("shim")).containsExactly(netconf);
    assertThat(bench.sentTo("a")).containsExactly(netconf);
    assertThat(bench.incidents.counts()).isEqualTo(Map.of("not_relayed", 1L));
  }

  @Test
  void aPeerThatIsClosingIsNotCountedAsFull() {
    bench.attach("a", "Nat");
    bench.peers.undeliverable(PeerIdentity.of("a"));
    bench.peers.disconnected(PeerIdentity.of("a"));
    bench.pass(2000);
    assertThat(listener.take()).containsExactly("+module Nat", "-module Nat");
    assertThat(bench.incidents.counts()).isEmpty();
  }

  @Test
  void netIdesOwnBackendsAnnounceThemselvesAndTheirModulesUnderMinusOne() {
    ModuleId unassigned = new ModuleId(-1);
    for (int run = 0; run < 2; run++) {
      ModuleId backend = bench.announce("floodlight", unassigned, "floodlight-backend");
      ModuleId module = bench.announce("floodlight", unassigned, "SimpleSwitch");
      bench.from("floodlight", Messages.hello(backend, Bench.OF_13));
      bench.from("floodlight", Messages.fence(1, module));
    }
    assertThat(listener.take())
        .containsExactly(
            "+module SimpleSwitch",
            "FENCE from SimpleSwitch",
            "-module SimpleSwitch",
            "+module SimpleSwitch",
            "FENCE from SimpleSwitch");
    assertThat(bench.incidents.counts()).isEmpty();
  }

  @Test
  void aCommandOfAnUnknownVersionGetsBadVersionUnderItsXid() {
    bench.attach("a", "Nat");
    HexFormat hex = HexFormat.of();
    bench.from(
        "a", Messages.openFlow(0, bench.idOf("Nat"), SWITCH, hex.parseHex("0002000800000007")));
    assertThat(bench.sentTo("a"))
        .containsExactly(
            Messages.openFlow(
                0,
                bench.idOf("Nat"),
                SWITCH,
                hex.parseHex("0401001400000007" + "00010000" + "0002000800000007")));
    assertThat(listener.take()).containsExactly("+module Nat");
  }
}
