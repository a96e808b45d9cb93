package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.flow.action.Action.output;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.netengine.caos.vswitch.Meter;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.Version;
import org.netengine.testing.OpenVSwitch;

/** Somebody else changes the switch's rules. */
@Timeout(120)
class AuditOnOpenVSwitchTest {
  private static final byte[] WEB = Frames.of("tcp,tp_src=4000,tp_dst=80");
  private static final byte[] SSH = Frames.of("tcp,tp_src=4000,tp_dst=22");

  /** Two audits, as some repairs wait for a second opinion. */
  private static final int SECONDS = 12;

  @AutoClose private static final OpenVSwitch OVS = OvsConnection.startSwitch();
  @AutoClose private OvsBed net;

  static Stream<Arguments> targets() {
    return Stream.of(OvsBed.Setup.DIRECT, OvsBed.Setup.STANDING, OvsBed.Setup.CACHED)
        .flatMap(
            setup ->
                Stream.of(Version.OF_10, Version.OF_13)
                    .map(version -> Arguments.of(setup, version)));
  }

  private void assertFirewallHolds(String after) {
    assertThat(net.ports(WEB)).as("the web after %s", after).containsExactly(2);
    assertThat(net.ports(SSH)).as("SSH after %s", after).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("targets")
  void addedChangedAndDeletedRulesAreRepaired(OvsBed.Setup setup, Version version) {
    net = new OvsBed(OVS, setup, version);
    net.rule("tcp,tp_dst=22", 9);
    net.rule("", 1, output(2));
    List<String> commands =
        new ArrayList<>(
            List.of(
                "add-flow priority=65535,tcp,actions=output:4",
                "mod-flows tcp,actions=output:4",
                "del-flows tcp,tp_dst=22",
                "del-flows table=0"));
    if (version != Version.OF_10) {
      commands.add("add-flow priority=65535,reg0=0,actions=resubmit(,9)");
    }
    for (String command : commands) {
      assertFirewallHolds("the repair before " + command);
      net.connection.bridge.ofctl(command.split(" ")[0], command.split(" ")[1]);
      net.pass(SECONDS);
      assertFirewallHolds(command);
    }
    assertThat(net.bed.counts()).containsKey("rules_repaired");
  }

  @ParameterizedTest
  @MethodSource("targets")
  void rulesThatAreRightAreLeftAlone(OvsBed.Setup setup, Version version) {
    net = new OvsBed(OVS, setup, version);
    net.rule(
        "tcp,dl_vlan=0xffff",
        9,
        Edit.set(Field.IP_DSCP, 3),
        new Edit.Push(EtherType.VLAN),
        Edit.set(Field.VLAN_VID, 5),
        output(2),
        new Edit.SetQueue(1),
        output(3));
    net.rule("dl_vlan=7", 5, new Edit.PopVlan(), output(Port.FLOOD));
    net.rule("", 0, output(Port.CONTROLLER));
    net.ports(WEB);
    net.pass(SECONDS);

    assertThat(net.errors()).isEmpty();
    assertThat(net.bed.counts()).doesNotContainKey("rules_repaired");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BARE")
  void aDeletedMeterComesBackWithItsRules(OvsBed.Setup setup) {
    net = new OvsBed(OVS, setup, Version.OF_13);
    net.send(CommandsOnOpenVSwitchTest.meter(Meter.ADD, 7, 1));
    net.send(CommandsOnOpenVSwitchTest.metered(7, 2));
    net.ports(WEB);
    net.connection.bridge.ofctl("del-meters");
    net.pass(SECONDS);
    net.ports(WEB);
    net.ports(WEB);

    assertThat(net.connection.bridge.flows()).anyMatch(rule -> rule.contains("meter:"));
    assertThat(net.errors()).isEmpty();
  }
}
