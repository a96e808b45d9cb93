package org.netengine.apps.learning;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.apps.RecordingSwitch;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packets;

class LearningSwitchTest {
  private static final String A = "02:00:00:00:00:0a";
  private static final String B = "02:00:00:00:00:0b";
  private static final String BROADCAST = "ff:ff:ff:ff:ff:ff";

  private final AtomicLong clock = new AtomicLong();
  private final LearningSwitch app = new LearningSwitch(clock::get);
  private final RecordingSwitch sw = new RecordingSwitch(Version.OF_13);

  private List<String> send(int port, String from, String to) {
    sw.packetOuts().clear();
    app.packetIn(
        sw,
        PacketIn.of(Packets.parse("in_port=%d,eth_src=%s,eth_dst=%s".formatted(port, from, to))));
    return sw.packetOuts().stream().map(out -> Action.describe(out.actions())).toList();
  }

  @Test
  void aSilentHostAgesOut() {
    send(1, A, B);
    clock.set(HostTable.MAX_AGE.toNanos() - 1);
    assertThat(send(2, B, A)).containsExactly("output:1");
    clock.incrementAndGet();
    assertThat(send(2, B, A)).containsExactly("output:flood");
  }

  @Test
  void aBroadcastIsAlwaysFloodedAndNeverLearned() {
    send(1, BROADCAST, A);
    assertThat(send(2, B, BROADCAST)).containsExactly("output:flood");
    assertThat(sw.flowMods()).isEmpty();
  }

  @Test
  void aFrameNeverGoesBackToItsOwnSegment() {
    send(1, A, B);
    assertThat(send(1, B, A)).containsExactly("drop");
  }

  @Test
  void linkLocalFramesAreLeftToOtherModules() {
    assertThat(send(1, A, "01:80:c2:00:00:0e")).isEmpty();
  }

  @Test
  void aFullTableForgetsTheHostThatWasSilentLongest() {
    HostTable hosts = new HostTable(clock::get);
    IntStream.range(0, HostTable.CAPACITY).forEach(address -> hosts.learn(address, 1));
    hosts.learn(0, 1);
    hosts.learn(HostTable.CAPACITY, 1);
    assertThat(hosts.portOf(0)).hasValue(1);
    assertThat(hosts.portOf(1)).isEmpty();
  }
}
