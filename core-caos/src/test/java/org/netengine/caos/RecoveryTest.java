package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.TestModule.route;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.plugin.LivelinessCheck;
import org.netengine.api.plugin.RecoveryAction;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;

/** What happens when a module fails. */
class RecoveryTest {
  private static final String REPLACE = "<recovery type='replace'>standby</recovery>";
  private static final String TIMEOUT = "<liveliness type='timeout'>500</liveliness>";

  private Testbed bed;
  private TestModule main;

  private static String module(String name, String children) {
    return "<Module id='" + name + "'>" + children + "</Module>";
  }

  /** A firewall called main, with a drop for port 22, before a module that forwards to port 2. */
  private void firewall(String children) {
    bed = Testbed.of(sequence("main", "fwd"), module("main", children), "fwd", "standby");
    bed.attach("fwd", route(2));
    main = bed.attach("main");
    main.rule(toPort(22), 1);
  }

  private CompositionStatus.Role role(String module) {
    return bed.engine.changeover().status().roles().get(module);
  }

  @Test
  void packetsThatNeedAModuleThatHasNotConnectedAreDroppedAndNotCached() {
    bed =
        Testbed.of(
            parallel("ignore", "fw", "fwd"),
            "<Module id='fw' proactive='true' deadTimeOut='1'/>",
            "fwd");
    bed.attach("fwd", route(2));

    assertThat(bed.sw.ports(tcp(80))).isEmpty();
    bed.attach("fw");
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @Test
  void withNoRecoveryAModuleFailsClosedUntilItSpeaksAgain() {
    firewall("");
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    main.freeze();
    bed.sw.send(tcp(81));

    bed.pass(2_999);
    assertThat(role("main")).isEqualTo(CompositionStatus.Role.ACTIVE);
    bed.pass(1);
    assertThat(role("main")).isEqualTo(CompositionStatus.Role.FAILED);
    assertThat(bed.sw.sent).isEmpty();
    assertThat(bed.sw.ports(tcp(82))).isEmpty();
    assertThat(bed.sw.portsInSwitch(tcp(80))).as("a flow that it had let pass").containsExactly(2);

    main.thaw();
    assertThat(bed.sw.ports(tcp(82))).containsExactly(2);
  }

  @Test
  void aModuleThatLostOneFenceIsAskedWhetherItIsBack() {
    firewall(TIMEOUT);
    main.fences = false;
    bed.sw.send(tcp(80));
    main.fences = true;

    bed.pass(700);

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @Test
  void anEventThatAModuleSkipsIsDroppedAndHoldsUpNoOtherForLong() {
    firewall(TIMEOUT);
    main.fences = false;
    bed.sw.send(tcp(80));
    main.fences = true;
    bed.pass(300);
    bed.sw.send(tcp(81));

    bed.pass(200);

    assertThat(bed.sw.sent).singleElement().matches(it -> it.packet().get(Field.TCP_DST) == 81);
    assertThat(role("main")).isEqualTo(CompositionStatus.Role.ACTIVE);
  }

  @Test
  void ignoreMakesAFailedModuleAbstainWhileItsKeptRulesGoOnDeciding() {
    firewall("<recovery type='ignore'/>");
    main.disconnect();

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();

    TestModule again = bed.attach("main");
    bed.sw.send(tcp(80));
    assertThat(again.seen).as("the flow that passed meanwhile").hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStandbyAnswersEveryEventInFlightInOrderAndOnce(boolean direct) {
    bed =
        Testbed.of(
            direct ? sequence("main") : sequence("monitor", "main"),
            module("main", TIMEOUT + REPLACE),
            "standby",
            "monitor");
    bed.attach("monitor");
    main = bed.attach("main", forward(2));
    main.rule("any", 0, Action.output(Port.CONTROLLER));
    bed.attach("standby", forward(3));
    main.freeze();
    List.of(1, 2, 3).forEach(port -> bed.sw.send(tcp(port)));

    bed.pass(500);
    main.thaw();

    assertThat(bed.sw.sent)
        .extracting(it -> it.port() + ":" + it.packet().get(Field.TCP_DST))
        .containsExactly("3:1", "3:2", "3:3");
    assertThat(bed.sw.ports(tcp(4)))
        .as("speaking again does not win the place back")
        .containsExactly(3);

    main.disconnect();
    bed.attach("main", forward(2));
    assertThat(bed.sw.ports(tcp(5))).as("a new instance does").containsExactly(2);
  }

  @ParameterizedTest
  @CsvSource({"keep,0,0", "remove,1,1", "keepUntilRecover,0,1"})
  void theStatePolicySaysHowLongRulesOutliveTheirModule(
      String policy, int whileDown, int afterwards) {
    firewall("<recovery type='ignore'/><state type='" + policy + "'/>");

    main.disconnect();
    assertThat(bed.sw.ports(tcp(22))).hasSize(whileDown);
    bed.attach("main");
    assertThat(bed.sw.ports(tcp(22))).hasSize(afterwards);
  }

  @Test
  void keptRulesDecideBeforeTheStandbyAndTheirAuthorCanNoLongerChangeThem() {
    firewall(TIMEOUT + REPLACE);
    bed.attach("standby").rule("any", 100, Action.output(3));
    main.freeze();
    bed.sw.send(tcp(80));
    bed.pass(500);
    main.thaw();

    main.tell(FlowMod.delete(Match.ALL));

    assertThat(main.received(Kind.ERROR)).hasSize(1);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
  }

  @Test
  void aModuleWhoseRulesWereRemovedMeetsItsSwitchesAgainWhenItIsBack() {
    firewall(TIMEOUT + "<state type='remove'/>");
    main.onFeatures = module -> module.send(FlowMod.add(Match.parse(toPort(22)), 1, List.of()));
    main.freeze();
    bed.sw.send(tcp(80));
    bed.pass(500);

    main.thaw();

    assertThat(main.switchesDown).containsExactly(bed.sw.id);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @Test
  void ofPingFindsAFrozenModuleWithNoTraffic() {
    firewall(TIMEOUT + "<liveliness type='ofPing'/><recovery type='restart'/>");
    bed.pass(3_000);
    assertThat(bed.restarted).isEmpty();

    main.freeze();
    bed.pass(900);
    assertThat(bed.restarted).containsExactly("main");

    main.thaw();
    bed.pass(600);
    assertThat(role("main")).isEqualTo(CompositionStatus.Role.ACTIVE);
  }

  @Test
  void aPlugInChecksAModuleWithAPacketThatLeavesNoTrace() {
    bed =
        Testbed.of(
            sequence("main"), module("main", "<liveliness type='plugin'>answers</liveliness>"));
    main = bed.attach("main", route(2));
    LivelinessCheck answers =
        new LivelinessCheck() {
          @Override
          public String name() {
            return "answers";
          }

          @Override
          public CompletionStage<Boolean> isAlive(Subject module) {
            return module.show(tcp(80)).thenApply(commands -> commands.size() == 2);
          }
        };
    bed.engine.changePlugins(plugins -> plugins.add(answers));

    bed.pass(2_000);
    assertThat(role("main")).isEqualTo(CompositionStatus.Role.ACTIVE);
    assertThat(bed.sw.sent).isEmpty();
    assertThat(bed.sw.rules()).isEmpty();

    main.script = TestModule.SILENT;
    bed.pass(3_000);
    assertThat(role("main")).as("though it still fences").isEqualTo(CompositionStatus.Role.FAILED);
  }

  @Test
  void aPlugInChoosesTheRecoveryForEachFailure() {
    firewall("<recovery type='plugin'>patient</recovery>");
    RecoveryAction patient =
        new RecoveryAction() {
          @Override
          public String name() {
            return "patient";
          }

          @Override
          public Optional<Recovery> choose(ModuleSpec module, String cause, int failures) {
            return Optional.of(failures == 1 ? new Recovery.Restart() : new Recovery.Ignore());
          }
        };
    bed.engine.changePlugins(plugins -> plugins.add(patient));

    main.disconnect();
    assertThat(bed.sw.ports(tcp(80))).isEmpty();
    bed.attach("main").disconnect();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.restarted).containsExactly("main");
  }

  @Test
  void aModuleThatFloodsItsTablesShutsOutOnlyItself() {
    bed = new Testbed(Version.OF_13, new Limits(10, 0, 1000, 100_000));
    bed.load(sequence("flood", "modest"), "flood", "modest");
    bed.sw.connect();
    TestModule flood = bed.attach("flood");
    TestModule modest = bed.attach("modest");

    IntStream.range(0, 500).forEach(port -> flood.rule(toPort(port), 1));
    IntStream.range(0, 10).forEach(port -> modest.rule(toPort(port), 1));

    assertThat(flood.received(Kind.ERROR)).hasSizeBetween(200, 220);
    assertThat(modest.received(Kind.ERROR)).isEmpty();
    flood.tell(FlowMod.delete(Match.ALL));
    flood.rule("any", 1);
    assertThat(flood.readRules()).hasSize(1);
  }

  @Test
  void packetsBeyondWhatMayWaitAreShedAndCounted() {
    firewall("");
    main.freeze();
    IntStream.range(0, 8200).forEach(port -> bed.sw.send(tcp(port, 80)));

    assertThat(bed.counts()).containsEntry("packet_shed", 8L);
    main.thaw();
    assertThat(bed.sw.sent).hasSize(8192);
  }

  @ParameterizedTest
  @CsvSource({"main other, <recovery type='ignore'/>, 1", "main, '', 0"})
  void anAnswerAfterTheTimeoutSendsNothing(String called, String recovery, int copies) {
    bed =
        Testbed.of(
            parallel("priority", called.split(" ")), module("main", TIMEOUT + recovery), "other");
    bed.attach("other", route(2));
    main = bed.attach("main", forward(3));
    main.rule("any", 0, Action.output(Port.CONTROLLER));
    main.freeze();
    bed.sw.send(tcp(80));

    bed.pass(500);
    main.thaw();

    assertThat(bed.sw.sentPorts()).isEqualTo(Collections.nCopies(copies, 2));
  }

  @Test
  void aFailoverInDirectModeDoesNotRepeatWhatARuleHasSent() {
    bed = Testbed.of(sequence("main"), module("main", TIMEOUT + REPLACE), "standby");
    bed.attach("standby");
    main = bed.attach("main");
    main.tell(FlowMod.add(Match.ALL, 1, outputs(2, Port.CONTROLLER)));
    main.freeze();
    bed.sw.send(tcp(80));

    bed.pass(500);

    assertThat(bed.sw.sentPorts()).containsExactly(2);
  }

  @Test
  void aModuleOwesNoFenceForASwitchThatIsGone() {
    firewall(TIMEOUT + REPLACE);
    main.fences = false;
    bed.sw.send(tcp(80));

    bed.sw.disconnect();
    bed.sw.connect();
    bed.pass(1_000);

    assertThat(role("main")).isEqualTo(CompositionStatus.Role.ACTIVE);
    assertThat(bed.sw.sent).isEmpty();
  }
}
