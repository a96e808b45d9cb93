package org.netengine.itests;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.expect;
import static org.netengine.itests.Traffic.packet;
import static org.netengine.itests.Traffic.send;
import static org.netengine.itests.Traffic.tcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.packet.Packet;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterFlags;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.IPv4AddressWithMask;
import org.projectfloodlight.openflow.types.IPv6AddressWithMask;

/** This build goes on from what the release stored, when it ran {@link ReleaseLab#fill}. */
class ReleasedStateIT {
  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();

  @TempDir Path folder;
  private Launcher launcher;

  @BeforeEach
  void copyTheInput() throws IOException {
    launcher = Launcher.in(Release.copy(Release.fixture("input"), folder.resolve("engine")));
  }

  static List<String> moduleIds(ReleaseLab lab) throws IOException {
    List<String> ids = new ArrayList<>();
    lab.json("/api/modules").forEach(it -> ids.add(it.get("name").asText() + " " + it.get("id")));
    return ids.stream().sorted().toList();
  }

  @Test
  void aLoneEngineOpensTheJournal() throws Exception {
    Release.copy(Release.fixture("lone/journal"), launcher.folder().resolve("state/journal"));
    try (RunningEngine engine = RunningEngine.start(launcher, "earlier.xml");
        ReleaseLab lab = new ReleaseLab(OVS, engine)) {
      assertAllIsBack(engine, lab, "lone");

      engine.shell("netide:rollback").successfulOut();
      assertThat(lab.json("/api/composition").at("/active/source").asText())
          .endsWith("earlier.xml");
    }
  }

  @Test
  void anEngineWithNoJournalOpensWhatZooKeeperAndHazelcastHold() throws Exception {
    Path data = folder.resolve("zookeeper");
    Release.copy(Release.fixture("cluster/zookeeper"), data.resolve("version-2"));
    try (LocalZooKeeper zooKeeper = new LocalZooKeeper(data);
        HazelcastPeer peer = new HazelcastPeer(zooKeeper.address())) {
      peer.put(Files.readAllLines(Release.fixture("cluster/hazelcast.tsv")));
      String[] options = {
        "--cluster=" + zooKeeper.address(), "--name=b", "--set=sessionTimeout=20000"
      };
      try (RunningEngine engine = peer.admit(() -> RunningEngine.start(launcher, options));
          ReleaseLab lab = new ReleaseLab(OVS, engine)) {
        assertAllIsBack(engine, lab, "cluster");

        assertThat(console(engine, "listEngines").findValuesAsText("epoch"))
            .containsExactly("2", "2");
        // Host 2 is too old to forward by, but stays in the hive cell when that is written anew.
        send(lab.modernSwitch, broadcast(4));
        String cell = eventually().until(() -> hostsOfSwitch1(peer), it -> it.contains(key(4)));
        assertThat(cell).contains(key(2));
      }
    }
  }

  private static String hostsOfSwitch1(HazelcastPeer peer) {
    return peer.entries().stream().filter(it -> it.contains("hosts[0x1]")).collect(joining());
  }

  /** A host's address as a cell has it, in CBOR. */
  private static String key(int host) {
    return "1b%016x".formatted(0x0200_0000_0000L + host);
  }

  @Test
  void theInvariantsFileIsStillValid() throws Exception {
    assertThat(launcher.call("check", "lab.invariants").successfulOut())
        .contains("6 invariants to monitor");
  }

  private static JsonNode console(RunningEngine engine, String command) throws Exception {
    return new ObjectMapper().readTree(engine.shell("netide:" + command, "--json").successfulOut());
  }

  private static void assertAllIsBack(RunningEngine engine, ReleaseLab lab, String kind)
      throws Exception {
    lab.awaitService();
    assertThat(lab.json("/api/composition").at("/active/modules").findValuesAsText("name"))
        .containsExactly("Firewall", "EndToEnd", "Modern", "Légacy", "Switch");
    assertThat(moduleIds(lab))
        .isEqualTo(Files.readAllLines(Release.fixture(kind + "/module-ids.txt")));
    assertThat(lab.json("/api/topology").findValuesAsText("name"))
        .contains("modern", "legacy", "client", "web");
    assertThat(lab.json("/api/invariants").findValuesAsText("invariant"))
        .containsExactlyElementsOf(
            Files.readAllLines(Release.fixture("input/lab.invariants")).subList(6, 12));
    JsonNode rule = console(engine, "listRules").at("/0/rule");
    assertThat(List.of("name", "priority", "owner", "notes.ticket", "count"))
        .map(key -> rule.path(key).asText())
        .containsExactly("secure", "500", "shop", "42", "true");
    assertModernTables(lab.modern);
    assertLegacyTable(lab.legacy);
    assertForwarding(lab);
  }

  private static void assertModernTables(PuppetModule module) {
    OFFactory of = Loxi.factory(module.version());
    assertThat(module.flowStatistics())
        .extracting(
            it -> (int) it.getTableId().getValue(),
            OFFlowStatsEntry::getPriority,
            it -> it.getCookie().getValue(),
            OFFlowStatsEntry::getIdleTimeout,
            it -> it.getInstructions().stream().map(each -> "" + each.getType()).toList())
        .containsExactlyInAnyOrder(
            tuple(0, 400, 0x1234L, 3600, List.of("METER", "WRITE_METADATA", "GOTO_TABLE")),
            tuple(3, 10, 0L, 0, List.of("APPLY_ACTIONS")),
            tuple(0, 50, 0L, 0, List.of()));
    assertThat(module.flowStatistics())
        .filteredOn(it -> it.getPriority() == 50)
        .extracting(it -> it.getMatch().getMasked(MatchField.IPV6_DST))
        .containsExactly(IPv6AddressWithMask.of("2001:db8::/32"));
    byte[] groups = Loxi.encode(of.buildGroupDescStatsRequest().build());
    assertThat(module.ask(groups, OFGroupDescStatsReply.class).getEntries())
        .extracting(
            it -> it.getGroup().getGroupNumber(),
            it -> it.getGroupType(),
            it -> it.getBuckets().size())
        .containsExactlyInAnyOrder(
            tuple(10, OFGroupType.ALL, 2), tuple(20, OFGroupType.INDIRECT, 1));
    byte[] meters = Loxi.encode(of.buildMeterConfigStatsRequest().setMeterId(5).build());
    assertThat(module.ask(meters, OFMeterConfigStatsReply.class).getEntries())
        .singleElement()
        .satisfies(
            meter -> {
              assertThat(meter.getFlags()).containsOnly(OFMeterFlags.PKTPS, OFMeterFlags.BURST);
              assertThat(meter.getEntries())
                  .containsExactly(
                      of.meterBands().buildDrop().setRate(9000).setBurstSize(700).build());
            });
  }

  private static void assertLegacyTable(PuppetModule module) {
    assertThat(module.version().toString()).contains("1.0");
    List<OFFlowStatsEntry> rules = module.flowStatistics();
    assertThat(rules)
        .extracting(
            OFFlowStatsEntry::getPriority,
            it -> it.getCookie().getValue(),
            OFFlowStatsEntry::getIdleTimeout,
            it -> it.getActions().size())
        .containsExactlyInAnyOrder(tuple(300, 0xabcL, 7200, 2), tuple(200, 0L, 0, 0));
    assertThat(rules)
        .filteredOn(it -> it.getPriority() == 300)
        .extracting(it -> it.getMatch().getMasked(MatchField.IPV4_SRC))
        .containsExactly(IPv4AddressWithMask.of("10.0.0.0/24"));
    assertThat(rules)
        .filteredOn(it -> it.getPriority() == 200)
        .extracting(it -> (int) it.getMatch().get(MatchField.VLAN_VID).getVlan())
        .containsExactly(7);
  }

  private static void assertForwarding(ReleaseLab lab) {
    eventually()
        .until(
            () ->
                lab.json("/api/trace?switch=1&packet=in_port=1,tcp,tp_dst=443")
                    .at("/hops/0/result/verdict")
                    .asText()
                    .equals("output:3"));
    lab.modernSwitch.collect();
    lab.legacySwitch.collect();
    send(lab.modernSwitch, tcp(1, 2, 22));
    Packet rewritten = packet(1, "eth_dst=02:00:00:00:00:02,ipv4_dst=10.0.0.80,tcp_dst=8080");
    expect(lab.modernSwitch, tcp(1, 2, 8080), at(3, rewritten), at(4, rewritten));
    expect(lab.modernSwitch, tcp(1, 3, 443), at(3, tcp(1, 3, 443)));
    expect(lab.legacySwitch, tcp(1, 2, 80), at(2, tcp(1, 2, 80)), at(3, tcp(1, 2, 80)));
  }
}
