package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.TestModule.route;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.Preview;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;

/** Loading a specification while another runs. */
class ChangeoverTest {
  private Testbed bed = Testbed.of(sequence("fw", "old"), "fw", "old");
  private final TestModule fw = bed.attach("fw");
  private final TestModule old = bed.attach("old", route(2));

  @Test
  void aSpecificationWaitsForItsModulesWhileTheOldOneRuns() {
    CompositionStatus status = bed.load(sequence("fw", "new"), "fw", "new");

    assertThat(status.missing()).containsExactly("new");
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    bed.attach("new", route(3));
    assertThat(bed.sw.ports(tcp(80))).containsExactly(3);
    assertThat(old.readRules()).isEmpty();
  }

  @Test
  void itAlsoWaitsUntilAProactiveModuleHasInstalledItsRules() {
    bed.load(sequence("guard", "old"), "<Module id='guard' proactive='true'/>", "old");
    TestModule guard = new TestModule(bed, "guard", Version.OF_13, TestModule.SILENT);
    guard.freeze();
    guard.connect();

    assertThat(bed.engine.changeover().status().missing()).containsExactly("guard");
    guard.thaw();
    assertThat(bed.engine.changeover().status().waiting()).isEmpty();
  }

  @Test
  void eventsInFlightFinishUnderTheOldSpecificationWithItsRules() {
    bed.attach("new", forward(3));
    old.rule(toPort(22), 50);
    fw.freeze();
    List.of(22, 80).forEach(port -> bed.sw.send(tcp(port)));

    bed.load(sequence("new"), "new");
    bed.sw.device.fromController(
        PacketOut.of(tcp(81), outputs(Port.CONTROLLER)).encode(Version.OF_13, 0));
    fw.thaw();

    assertThat(bed.sw.sent)
        .extracting(it -> it.port() + ":" + it.packet().get(Field.TCP_DST))
        .containsExactly("2:80", "3:81");
  }

  @Test
  void rollingBackWithdrawsWhatWaitsAndOtherwiseReturnsToThePrevious() {
    assertThat(bed.engine.changeover().rollBack()).isEmpty();
    bed.attach("new", route(3));
    bed.load(sequence("fw", "new"), "fw", "new");
    bed.load(sequence("absent"), "absent");

    assertThat(bed.engine.changeover().rollBack().orElseThrow().waiting()).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(3);

    bed.engine.changeover().rollBack();
    bed.loop.drain();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @ParameterizedTest
  @CsvSource({
    "keep,true,0",
    "keep,false,0",
    "keepUntilRecover,true,1",
    "keepUntilRecover,false,0",
    "remove,true,1"
  })
  void theRulesOfADroppedModuleStayIfItsStateSaysSo(String policy, boolean hasHeir, int copies) {
    bed.load(
        sequence("fw", "old"), "<Module id='fw'><state type='" + policy + "'/></Module>", "old");
    fw.rule(toPort(22), 1);
    bed.attach("heir");

    bed.load(hasHeir ? sequence("heir", "old") : sequence("old"), "heir", "old");
    fw.disconnect();

    assertThat(bed.sw.ports(tcp(22))).hasSize(copies);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @Test
  void aPreviewSaysWhatWouldChangeAndChangesNothing() {
    bed.sw.send(tcp(80));
    bed.sw.commands.clear();

    Preview preview =
        bed.engine
            .changeover()
            .preview(
                Testbed.specification(
                    sequence("new"), "new", "<Module id='fw' proactive='true'/>"));

    assertThat(List.of(preview.added(), preview.removed(), preview.redeclared(), preview.missing()))
        .containsExactly(List.of("new"), List.of("old"), List.of("fw"), List.of("new"));
    assertThat(preview.switches())
        .singleElement()
        .matches(
            it -> it.direct() && it.deletedRules() == 1 && it.modules().equals(List.of("new")));
    assertThat(bed.sw.commands).isEmpty();
    assertThat(bed.engine.changeover().status().waiting()).isEmpty();
  }
}
