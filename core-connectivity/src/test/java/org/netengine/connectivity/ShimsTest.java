package org.netengine.connectivity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

class ShimsTest {
  private final Bench bench = new Bench();
  private final Recorder listener = bench.listener;

  private void packetIn(String shim, long datapath) {
    bench.fromSwitch(shim, datapath, ModuleId.NONE, Kind.PACKET_IN, 0);
  }

  @Test
  void aSilentShimIsFoundAndGreetedEachSecondUntilItAnswers() {
    bench.pass(500);
    bench.reachable.add(PeerIdentity.LEGACY_SHIM);
    bench.pass(2100);
    assertThat(bench.sentTo("shim"))
        .hasSize(3)
        .allMatch(message -> message.type() == MessageType.HELLO);

    bench.from("shim", Messages.hello(ModuleId.NONE, Bench.OF_13));
    bench.pass(60_000);
    assertThat(bench.sentTo("shim")).isEmpty();
  }

  @Test
  void theEventsOfAnUnknownSwitchWaitForItsFeatures() {
    for (int i = 0; i <= EarlyMessages.MAX_FOR_SWITCH; i++) {
      packetIn("shim", 1);
    }
    assertThat(listener.take()).isEmpty();
    List<Message> sent = bench.sentTo("shim");
    assertThat(sent)
        .extracting(Message::type)
        .containsExactly(MessageType.HELLO, MessageType.OPENFLOW);
    byte[] request = sent.get(1).payload();
    assertThat(Kind.of(request)).isEqualTo(Kind.FEATURES_REQUEST);

    bench.fromSwitch("shim", 1, ModuleId.NONE, Kind.FEATURES_REPLY, Header.xid(request));
    assertThat(listener.take())
        .startsWith("+switch 1", "PACKET_IN from 1")
        .hasSize(1 + EarlyMessages.MAX_FOR_SWITCH);
    assertThat(bench.incidents.counts()).isEqualTo(Map.of("unknown_switch", 1L));
  }

  @Test
  void theEventsOfASwitchThatNeverAnswersAreGivenUp() {
    packetIn("shim", 1);
    bench.pass(6000);
    bench.introduce("shim", 1);
    assertThat(listener.take()).containsExactly("+switch 1");
    assertThat(bench.incidents.counts()).containsOnlyKeys("unknown_switch");
  }

  @Test
  void onlyFeaturesThatNobodyAskedForMeanAReconnection() {
    bench.introduce("shim", 1);
    bench.fromSwitch("shim", 1, ModuleDirectory.CORE, Kind.FEATURES_REPLY, 0);
    bench.fromSwitch("shim", 1, ModuleId.NONE, Kind.FEATURES_REPLY, EarlyMessages.XID);
    bench.fromSwitch("shim", 1, ModuleId.NONE, Kind.FEATURES_REPLY, RequestRouter.FIRST_XID);
    SwitchLink old = listener.switches.get(1L);
    bench.introduce("shim", 1);
    assertThat(listener.take())
        .containsExactly("+switch 1", "FEATURES_REPLY from 1", "-switch 1", "+switch 1");

    bench.sentTo("shim");
    old.send(Bench.openFlow(Kind.FLOW_MOD, 0));
    assertThat(bench.sentTo("shim")).isEmpty();
  }

  @Test
  void eachShimSpeaksOnlyForItsOwnSwitchesAndTakesThemWithIt() {
    bench.introduce("shim", 1);
    bench.introduce("shim-b", 2);
    bench.introduce("shim-b", 3);
    listener.take();
    packetIn("shim-b", 1);
    bench.from("shim-b", Messages.switchDown(ModuleId.NONE, new DatapathId(1)));
    bench.from("shim-b", Messages.switchDown(ModuleId.NONE, new DatapathId(3)));
    bench.peers.disconnected(PeerIdentity.of("shim-b"));
    packetIn("shim", 1);

    assertThat(listener.take()).containsExactly("-switch 3", "-switch 2", "PACKET_IN from 1");
    assertThat(bench.incidents.counts()).isEqualTo(Map.of("foreign_switch", 2L));
  }

  @Test
  void aShimThatGreetsAgainHasLostItsSwitches() {
    bench.from("shim-b", Messages.hello(ModuleId.NONE, Bench.OF_13));
    bench.from("shim-b", Messages.hello(ModuleDirectory.CORE, Bench.OF_13));
    bench.introduce("shim-b", 2);
    bench.from("shim-b", Messages.hello(ModuleId.NONE, Bench.OF_13));
    assertThat(listener.take()).containsExactly("+switch 2", "-switch 2");
    assertThat(bench.sentTo("shim-b"))
        .extracting(Message::type)
        .containsExactly(MessageType.HELLO, MessageType.HELLO);
  }

  @Test
  void aNewListenerHearsOfWhatIsConnected() {
    bench.attach("a", "Nat");
    bench.introduce("shim", 1);
    Recorder late = new Recorder();
    bench.peers.introduceTo(late);
    assertThat(late.take()).containsExactly("+switch 1", "+module Nat");
  }

  @Test
  void randomFramesNeverThrow() {
    Random random = new Random(1);
    List<String> peers = List.of("shim", "shim-b", "a", "b");
    for (int i = 0; i < 50_000; i++) {
      MessageType type = MessageType.values()[random.nextInt(MessageType.values().length)];
      byte[] noise = new byte[random.nextInt(40)];
      random.nextBytes(noise);
      List<byte[]> payloads =
          List.of(
              noise,
              new byte[] {0x11, 4},
              new byte[] {(byte) ('A' + random.nextInt(3))},
              Bench.openFlow(Kind.FEATURES_REPLY, 0),
              Bench.openFlow(Kind.PACKET_IN, 0));
      String peer = peers.get(random.nextInt(peers.size()));
      bench.from(
          peer,
          new Message(
              type,
              i,
              new ModuleId(random.nextInt(6)),
              new DatapathId(random.nextInt(3)),
              payloads.get(random.nextInt(payloads.size()))));
      if (random.nextInt(200) == 0) {
        bench.peers.disconnected(PeerIdentity.of(peer));
        bench.pass(1000);
      }
    }
    Set<String> connected = new HashSet<>();
    for (String news : listener.take()) {
      boolean alternates =
          switch (news.charAt(0)) {
            case '+' -> connected.add(news.substring(1));
            case '-' -> connected.remove(news.substring(1));
            default -> true;
          };
      assertThat(alternates).as(news).isTrue();
    }
    assertThat(listener.modules).isNotEmpty();
  }
}
