package org.netengine.apps.plugins;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.netengine.api.composition.Verdict;
import org.netengine.api.plugin.LivelinessCheck;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;
import org.netengine.apps.RecordingSwitch;
import org.netengine.apps.api.App;
import org.netengine.apps.learning.LearningSwitch;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;

class PluginsTest {
  private static boolean passesArpCheck(App app) {
    LivelinessCheck.Subject subject =
        new LivelinessCheck.Subject() {
          @Override
          public String name() {
            return "app";
          }

          @Override
          public List<Integer> ports() {
            return List.of(3);
          }

          @Override
          public CompletionStage<List<byte[]>> show(Packet packet) {
            RecordingSwitch sw = new RecordingSwitch(Version.OF_13);
            app.switchUp(sw);
            app.packetIn(sw, PacketIn.of(packet));
            return CompletableFuture.completedFuture(
                sw.packetOuts().stream().map(it -> it.encode(Version.OF_13, 0)).toList());
          }
        };
    return new ArpCheck().isAlive(subject).toCompletableFuture().join();
  }

  private static Verdict setting(Field... fields) {
    Rewrite rewrite =
        new Rewrite(Arrays.stream(fields).<Edit>map(field -> Edit.set(field, 1)).toList());
    return new Verdict.Forward(List.of(new Copy(2, rewrite)), List.of(), true);
  }

  @Test
  void theArpCheckTellsAModuleThatForwardsFromOneThatOnlyFences() {
    assertThat(passesArpCheck(new LearningSwitch())).isTrue();
    assertThat(passesArpCheck(new App() {})).isFalse();
  }

  @Test
  void aModuleIsRestartedThreeTimesAndThenIgnored() {
    assertThat(
            Stream.of(3, 4)
                .flatMap(
                    failures ->
                        new RestartThenIgnore()
                            .choose(ModuleSpec.named("a"), "", failures).stream()))
        .containsExactly(new Recovery.Restart(), new Recovery.Ignore());
  }

  @Test
  void theFirstVerdictWinsAlone() {
    assertThat(new FirstResolver().resolve(List.of(setting(Field.ETH_DST), setting()), Bits.NONE))
        .isEqualTo(setting(Field.ETH_DST));
  }

  @Test
  void destinationsChangedAtDifferentLayersConflictOnceTheDetectorIsOn() {
    Verdict ethernet = setting(Field.ETH_DST);

    assertThat(new DestinationDetector(true).conflict(ethernet, setting(Field.IPV4_DST), Bits.NONE))
        .isTrue();
    assertThat(
            new DestinationDetector(true)
                .conflict(ethernet, setting(Field.ETH_DST, Field.IPV4_DST), Bits.NONE))
        .isFalse();
    assertThat(
            new DestinationDetector(false).conflict(ethernet, setting(Field.IPV4_DST), Bits.NONE))
        .isFalse();
  }
}
