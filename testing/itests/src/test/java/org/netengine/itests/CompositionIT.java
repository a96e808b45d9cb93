package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.expect;
import static org.netengine.itests.Traffic.packet;
import static org.netengine.itests.Traffic.tcp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Group;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFFlowRemovedReason;
import org.projectfloodlight.openflow.protocol.OFMeterFlags;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.types.U64;

/** Two Java modules, composed by the real distribution on Open vSwitch. */
class CompositionIT {
  private static final Match WEB = Match.parse("eth_type=0x800,ip_proto=6,tcp_dst=80");
  private static final Packet REQUEST = tcp(1, 2, 80);

  /** It stays after composed mode, as it may have replaced one that a module relies on. */
  private static final String TABLE_MISS = "priority=0 actions=CONTROLLER:65535";

  private static final long SERVER = 0x0A000063L;
  private static final FlowMod FORWARD =
      FlowMod.add(WEB, 7, List.of(Action.output(2))).withCookie(0xC0FFEE);

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();
  @AutoClose private static RunningEngine engine;
  @TempDir private static Path folder;
  private static int datapath;

  @AutoClose private Bridge bridge;
  @AutoClose private PuppetModule first;
  @AutoClose private PuppetModule second;

  @BeforeAll
  static void startEngine() throws Exception {
    engine = RunningEngine.start(Launcher.in(folder));
  }

  @BeforeEach
  void startModules() {
    datapath++;
    first = new PuppetModule(engine, "First" + datapath, datapath);
    second = new PuppetModule(engine, "Second" + datapath, datapath);
  }

  /** Loads a sequence of these modules. Each test has its own, so their names end in its number. */
  private static void compose(String... modules) throws IOException {
    String xml =
        """
        <CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
          <Modules>%s</Modules>
          <Composition>%s</Composition>
        </CompositionSpecification>
        """
            .formatted(
                each("<Module id='%s%d'/>", modules), each("<ModuleCall module='%s%d'/>", modules));
    Path file = Files.writeString(folder.resolve("composition.xml"), xml);
    eventually()
        .untilAsserted(
            () ->
                assertThat(engine.shell("netide:loadComposition", file.toString()).successfulOut())
                    .endsWith("is active.\n"));
  }

  private static String each(String element, String... modules) {
    return Stream.of(modules)
        .map(name -> element.formatted(name, datapath))
        .collect(Collectors.joining());
  }

  private void connect(String protocol, String... modules) throws IOException {
    compose(modules);
    bridge = OVS.addBridge(datapath, 4, protocol);
    bridge.setController(engine.switchPort());
  }

  /** The first packet may go through the engine, and the second goes through a rule. */
  private void expectTwice(Packet packet, Egress... leaving) {
    expect(bridge, packet, leaving);
    eventually()
        .untilAsserted(
            () -> assertThat(bridge.flows()).anyMatch(rule -> rule.matches(".*(output|group):.*")));
    expect(bridge, packet, leaving);
  }

  /** The request as a host would have built it for another address and port, checksums included. */
  private static Packet requestTo(String address, int port) {
    return packet(1, "eth_dst=02:00:00:00:00:02,ipv4_dst=%s,tcp_dst=%d".formatted(address, port));
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenFlow10", "OpenFlow13", "OpenFlow14"})
  void aLaterModuleMatchesAndChangesWhatAnEarlierOneRewrote(String protocol) throws Exception {
    connect(protocol, "First", "Second");
    first.send(FlowMod.add(WEB, 1, List.of(Edit.set(Field.IPV4_DST, SERVER))));
    second.send(
        FlowMod.add(
            WEB.toBuilder().exact(Field.IPV4_DST, SERVER).build(),
            1,
            List.of(Edit.set(Field.TCP_DST, 8080), Action.output(3))));

    expectTwice(REQUEST, at(3, requestTo("10.0.0.99", 8080)));
  }

  @Test
  void aModuleThatIsAskedSeesTheRewrittenPacketWithValidChecksums() throws Exception {
    connect("OpenFlow13", "First", "Second");
    first.send(FlowMod.add(WEB, 1, List.of(Edit.set(Field.IPV4_DST, SERVER), Action.output(2))));
    second.send(FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))));

    expect(bridge, REQUEST, at(2, requestTo("10.0.0.99", 80)));

    assertThat(second.packets())
        .map(Packet::bytes)
        .containsExactly(requestTo("10.0.0.99", 80).bytes());
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenFlow10", "OpenFlow13"})
  void copiesWithDifferentRewritesGoOnSeparately(String protocol) throws Exception {
    connect(protocol, "First", "Second");
    first.send(
        FlowMod.add(
            WEB, 1, List.of(Action.output(2), Edit.set(Field.IPV4_DST, SERVER), Action.output(3))));
    second.send(
        FlowMod.add(
            WEB.toBuilder().parse(Field.IPV4_DST, "10.0.0.2").build(),
            1,
            List.of(Edit.set(Field.TCP_DST, 8080), Action.output(4))));

    expectTwice(REQUEST, at(3, requestTo("10.0.0.99", 80)), at(4, requestTo("10.0.0.2", 8080)));
  }

  @Test
  void eachModuleHasItsOwnGroupIds() throws Exception {
    connect("OpenFlow13", "First", "Second");
    List<Action> toGroup = List.of(new Action.ToGroup(1));
    first.send(
        group(
            first,
            Group.Bucket.of(Action.output(2)),
            Group.Bucket.of(Edit.set(Field.TCP_DST, 81), Action.output(3))));
    first.send(FlowMod.add(WEB, 1, toGroup));
    second.send(group(second, Group.Bucket.of(Action.output(4))));
    second.send(FlowMod.add(Match.parse("eth_type=0x800,ip_proto=6,tcp_dst=443"), 1, toGroup));

    expectTwice(REQUEST, at(2, REQUEST), at(3, tcp(1, 2, 81)));
    expectTwice(tcp(1, 2, 443), at(4, tcp(1, 2, 443)));
  }

  private static byte[] group(PuppetModule module, Group.Bucket... buckets) {
    return new GroupMod(GroupMod.Command.ADD, 1, Group.Type.ALL, List.of(buckets))
        .encode(module.version(), 0);
  }

  @Test
  void aModulesMeterLimitsItsTrafficInTheSwitch() throws Exception {
    connect("OpenFlow13", "First", "Second");
    first.send(meter(first, 1_000_000));
    second.send(meter(second, 1));
    second.send(FlowMod.of(FlowMod.Command.ADD, WEB, 1, FORWARD.instructions().withMeter(1)));
    expect(bridge, REQUEST, at(2, REQUEST));
    eventually()
        .untilAsserted(
            () -> assertThat(bridge.flows()).anyMatch(rule -> rule.contains("actions=meter:")));

    // One call makes a burst however slow the machine is.
    List<String> burst = new ArrayList<>(List.of("netdev-dummy/receive", bridge.portName(1)));
    burst.addAll(Collections.nCopies(30, at(1, REQUEST).hex()));
    OVS.appctl(burst.toArray(String[]::new));

    eventually()
        .untilAsserted(
            () ->
                assertThat(second.flowStatistics())
                    .extracting("packetCount")
                    .containsExactly(U64.of(31)));
    assertThat(bridge.collect()).hasSizeLessThan(15);
    assertThat(bridge.ofctl("dump-meters")).contains("rate=1\n");
  }

  private static byte[] meter(PuppetModule module, int packetsPerSecond) {
    OFFactory loxi = Loxi.factory(module.version());
    return Loxi.encode(
        loxi.buildMeterMod()
            .setCommand(OFMeterModCommand.ADD)
            .setMeterId(1)
            .setFlags(Set.of(OFMeterFlags.PKTPS))
            .setMeters(List.of(loxi.meterBands().drop(packetsPerSecond, 0)))
            .build());
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenFlow10", "OpenFlow13"})
  void statisticsShowAModuleItsOwnRulesWithEveryPacket(String protocol) throws Exception {
    connect(protocol, "First", "Second");
    first.send(FlowMod.add(Match.parse("eth_type=0x806"), 9, List.of()).withCookie(5));
    second.send(FORWARD);
    expectTwice(REQUEST, at(2, REQUEST));
    expect(bridge, REQUEST, at(2, REQUEST));

    eventually()
        .untilAsserted(
            () ->
                assertThat(second.flowStatistics())
                    .extracting("cookie", "priority", "packetCount", "byteCount")
                    .containsExactly(
                        tuple(
                            U64.of(FORWARD.cookie()),
                            7,
                            U64.of(3),
                            U64.of(3L * REQUEST.bytes().length))));
    assertThat(first.flowStatistics())
        .extracting("cookie", "packetCount")
        .containsExactly(tuple(U64.of(5), U64.ZERO));
  }

  @Test
  void aRuleInUseOutlivesItsIdleTimeoutAndThenLeavesWithItsCounters() throws Exception {
    connect("OpenFlow13", "First", "Second");
    first.send(FlowMod.delete(Match.ALL));
    second.send(FORWARD.withTimeouts(3, 0).withFlags(FlowMod.SEND_FLOW_REMOVED));
    long packets = 0;
    // Asking the engine for the rule's age would itself bring the counters up to date.
    for (long start = System.nanoTime();
        System.nanoTime() - start < Duration.ofSeconds(5).toNanos();
        packets++) {
      expect(bridge, REQUEST, at(2, REQUEST));
    }

    eventually().until(() -> !second.received(OFFlowRemoved.class).isEmpty());

    assertThat(second.received(OFFlowRemoved.class))
        .extracting("cookie", "reason", "packetCount", "byteCount")
        .containsExactly(
            tuple(
                U64.of(FORWARD.cookie()),
                OFFlowRemovedReason.IDLE_TIMEOUT,
                U64.of(packets),
                U64.of(packets * REQUEST.bytes().length)));
    assertThat(first.received(OFFlowRemoved.class)).isEmpty();
    eventually()
        .untilAsserted(
            () -> assertThat(bridge.flows()).noneMatch(rule -> rule.contains("output:2")));
  }

  @Test
  void aLoneModulesRulesAreTheSwitchsRules() throws Exception {
    connect("OpenFlow13", "First");
    first.send(FORWARD);
    first.send(FlowMod.add(Match.parse("in_port=3"), 2, List.of()).withTable(4));

    assertThat(bridge.flows())
        .containsExactlyInAnyOrder(
            "cookie=0xc0ffee, priority=7,tcp,tp_dst=80 actions=output:2",
            "table=4, priority=2,in_port=3 actions=drop");
    expect(bridge, REQUEST, at(2, REQUEST));
  }

  @Test
  void aNewSpecificationChangesTheModeAndKeepsTheModulesRules() throws Exception {
    connect("OpenFlow13", "First");
    first.send(FORWARD);
    List<String> ownRules = bridge.flows();

    compose("First", "Second");
    second.send(FlowMod.add(WEB, 1, List.of(Action.output(3))));
    assertThat(bridge.flows()).doesNotContainAnyElementsOf(ownRules);
    expectTwice(REQUEST, at(3, REQUEST));

    compose("First");
    eventually()
        .untilAsserted(
            () ->
                assertThat(bridge.flows())
                    .filteredOn(rule -> !rule.endsWith(TABLE_MISS))
                    .isEqualTo(ownRules));
    expect(bridge, REQUEST, at(2, REQUEST));
  }
}
