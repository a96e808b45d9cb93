package org.netengine.backend.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

class EchoFencesTest implements EchoFences.Controller {
  private static final DatapathId ONE = new DatapathId(1);
  private static final DatapathId TWO = new DatapathId(2);

  private final EchoFences fences = new EchoFences(this);
  private final List<DatapathId> echoes = new ArrayList<>();
  private final Deque<Runnable> timers = new ArrayDeque<>();
  private final List<String> log = new ArrayList<>();

  @Override
  public void sendEcho(DatapathId id, int xid) {
    echoes.add(id);
  }

  @Override
  public void after(Duration delay, Runnable task) {
    timers.add(task);
  }

  @BeforeEach
  void connect() {
    List.of(ONE, TWO).forEach(fences::switchKnown);
  }

  private void event(int nxid, Duration quiet) {
    fences.event(nxid, () -> log.add("event " + nxid), quiet, () -> log.add("fence " + nxid));
  }

  private void answerRounds(int rounds) {
    for (int i = 0; i < rounds; i++) {
      List<DatapathId> round = List.copyOf(echoes);
      echoes.clear();
      round.forEach(fences::echoed);
    }
  }

  @Test
  void aCommandThatTheFirstEchoOvertookOnAnySwitchStillBelongsToItsEvent() {
    event(7, Duration.ZERO);
    event(8, Duration.ZERO);
    answerRounds(1);

    assertThat(fences.sent(TWO, Kind.PACKET_OUT, 0)).isEqualTo(7);
    answerRounds(1);
    assertThat(log).containsExactly("event 7");
    answerRounds(1);
    assertThat(log).containsExactly("event 7", "fence 7", "event 8");
    answerRounds(2);
    assertThat(fences.sent(ONE, Kind.FLOW_MOD, 0)).as("a late command").isZero();
  }

  @Test
  void theQuietTimeStartsAgainWithEachCommand() {
    event(7, Duration.ofMillis(5));
    answerRounds(2);
    fences.sent(ONE, Kind.FLOW_MOD, 0);
    timers.remove().run();
    answerRounds(1);
    assertThat(log).containsExactly("event 7");

    timers.remove().run();
    assertThat(log).endsWith("fence 7");
  }

  @Test
  void anEventStaysOpenWhileTheControllerWaitsForItsBarrier() {
    event(7, Duration.ZERO);
    fences.sent(ONE, Kind.BARRIER_REQUEST, 5);
    answerRounds(5);
    fences.replied(ONE, 5);

    assertThat(fences.sent(ONE, Kind.PACKET_OUT, 0)).isEqualTo(7);
  }

  @Test
  void packetsWaitUntilTheHandshakeHasGoneQuiet() {
    DatapathId three = new DatapathId(3);
    fences.handshake(three, Duration.ofMillis(5), () -> log.add("ready"));
    event(7, Duration.ZERO);
    assertThat(echoes).isEmpty();

    fences.switchKnown(three);
    answerRounds(2);
    assertThat(log).isEmpty();
    timers.remove().run();
    assertThat(log).containsExactly("ready", "event 7");
  }

  @Test
  void aControllerThatNeverStopsSendingIsFencedAllTheSame() {
    event(7, Duration.ZERO);
    for (int i = 0; i < 50; i++) {
      fences.sent(ONE, Kind.PACKET_OUT, 0);
      answerRounds(1);
    }

    assertThat(log).endsWith("fence 7");
  }

  @Test
  void anAddressIsReadWithItsQuietTimeOrRefusedWithTheRightForm() throws IOException {
    assertThat(ControllerAddress.parse("openflow:[::1]:6633 quiet=20"))
        .isEqualTo(new ControllerAddress("::1", 6633, Duration.ofMillis(20)));
    for (String wrong :
        List.of("openflow:localhost", "openflow::1", "openflow:a:99999", "openflow:a:1 slow")) {
      assertThatThrownBy(() -> ControllerAddress.parse(wrong))
          .hasMessageContaining("'openflow:HOST:PORT'");
    }
  }
}
