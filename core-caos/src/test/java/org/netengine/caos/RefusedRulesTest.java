package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;

/** A switch that will not hold some composed rule. */
class RefusedRulesTest {
  private static final int ROUTES = 200;

  private final Testbed bed =
      Testbed.of(
          sequence("acl", "router"),
          "<Module id='acl' proactive='true'/>",
          "<Module id='router' proactive='true'/>");
  private final TestModule acl = bed.attach("acl");
  private final TestModule router = bed.attach("router");

  private void addRoutes() {
    IntStream.range(0, ROUTES)
        .forEach(
            i -> router.rule("eth_type=0x800,ipv4_dst=10.0." + i + ".0/24", 5, Action.output(2)));
  }

  private void refuse(ErrorCode error, Predicate<FlowMod> which) {
    bed.sw.refusal =
        it ->
            Kind.of(it) == Kind.FLOW_MOD
                    && !FlowMod.decode(it).command().deletes()
                    && which.test(FlowMod.decode(it))
                ? error
                : null;
  }

  @Test
  void refusedActionsAreLeftToTheEngineAndTheOtherRulesStay() {
    addRoutes();
    refuse(ErrorCode.BAD_ACTION_TYPE, rule -> rule.instructions().outputsTo(3));
    bed.sw.commands.clear();
    router.rule(toPort(80), 9, Action.output(3));

    assertThat(bed.sw.commands(Kind.FLOW_MOD))
        .noneMatch(it -> FlowMod.decode(it).command().deletes());
    assertThat(bed.sw.ports(tcp(80))).containsExactly(3);
    assertThat(bed.sw.portsInSwitch(tcp(81))).containsExactly(2);
    assertThat(bed.counts()).containsEntry("rule_not_installed", 1L);
    assertThat(router.readRules().get(0).packets()).isOne();

    router.rule(toPort(80), 9, Action.output(4));
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(4);
  }

  @Test
  void aDropThatTheSwitchCannotMatchStillHolds() {
    addRoutes();
    refuse(ErrorCode.BAD_FIELD, rule -> rule.match().tests(Field.IP_DSCP));
    acl.rule("eth_type=0x800,ipv4_dst=10.0.0.2,ip_dscp=0", 5);

    assertThat(bed.sw.ports(tcp(80))).isEmpty();
    assertThat(bed.sw.rules()).hasSizeGreaterThan(ROUTES);
  }

  @Test
  void aFullTableKeepsMostOfWhatFitsAndLeavesNoGap() {
    int capacity = 150;
    refuse(ErrorCode.TABLE_FULL, rule -> bed.sw.rules().size() >= capacity);
    addRoutes();
    acl.rule(toPort(22), 5);

    assertThat(bed.sw.rules()).hasSizeBetween(capacity * 3 / 4, capacity);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.counts()).containsKey("table_full");
  }

  @Test
  void reachingTheCachesLimitIsAnIncident() {
    Testbed small = Testbed.of(Version.OF_13, Limits.of(2, 0, 100), sequence("a", "b"), "a", "b");
    small.attach("a");
    small.attach("b");
    IntStream.rangeClosed(1, 3).forEach(port -> small.sw.send(tcp(port)));

    assertThat(small.counts()).containsEntry("cache_limit", 1L);
    assertThat(small.engine.listings().switches().get(0).limitsReached())
        .containsExactly("cacheLimit");
  }
}
