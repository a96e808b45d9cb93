package org.netengine.itests;

import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.send;
import static org.netengine.itests.Traffic.tcp;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Version;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMeterFlags;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IPv4Address;
import org.projectfloodlight.openflow.types.IpProtocol;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFMetadata;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U64;

/**
 * The network on which the release's fixtures are made and opened: a switch of OpenFlow 1.3, one of
 * 1.0, and a module for each. The engine runs in a copy of the fixtures' {@code input} folder.
 */
final class ReleaseLab implements AutoCloseable {
  private static final OFFactory OF13 = Loxi.factory(Version.OF_13);

  final Bridge modernSwitch;
  final Bridge legacySwitch;
  final PuppetModule modern;
  final PuppetModule legacy;
  private final RunningEngine engine;

  ReleaseLab(OpenVSwitch ovs, RunningEngine engine) {
    this.engine = engine;
    modernSwitch = ovs.addBridge(1, 4, "OpenFlow13");
    legacySwitch = ovs.addBridge(2, 4, "OpenFlow10");
    modernSwitch.link(9, legacySwitch, 9);
    modern = new PuppetModule(engine, "Modern", 1);
    legacy = new PuppetModule(engine, "Légacy", 2);
    modernSwitch.setController(engine.switchPort());
    legacySwitch.setController(engine.switchPort());
  }

  JsonNode json(String route) throws IOException {
    return HiveIT.json(engine, route);
  }

  /** Gives an engine that runs {@code earlier.xml} some of everything that it stores. */
  void fill() throws IOException, InterruptedException {
    engine
        .shell("netide:loadTopology topology.xml; netide:loadComposition lab.xml")
        .successfulOut();
    awaitService();
    fillModern();
    legacy.send(
        FlowMod.add(
                Match.parse("in_port=1,eth_type=0x800,ip_proto=6,ipv4_src=10.0.0.0/24,tcp_dst=80"),
                300,
                List.of(Action.output(2), Action.output(3)))
            .withCookie(0xabc)
            .withTimeouts(7200, 0)
            .withFlags(FlowMod.SEND_FLOW_REMOVED));
    legacy.send(FlowMod.add(Match.parse("vlan_vid=0x1007,eth_type=0x806"), 200, List.of()));
    legacy.send(
        FlowMod.add(Match.parse("eth_type=0x800,ip_proto=17"), 100, List.of(Action.output(4))));
    legacy.send(FlowMod.deleteStrict(Match.parse("eth_type=0x800,ip_proto=17"), 100));
    engine
        .shell(
            "netide:addRule --from client --to web --match tcp,tp_dst=443 --priority 500 --count"
                + " --owner shop --note ticket=42 secure; netide:loadInvariants lab.invariants")
        .successfulOut();
    eventually()
        .until(
            () -> {
              send(modernSwitch, broadcast(2));
              send(modernSwitch, tcp(1, 2, 8080));
              modernSwitch.collect();
              legacySwitch.collect();
              return !json("/api/conflicts").isEmpty()
                  && json("/api/hive").findValuesAsText("name").contains("hosts[0x1]");
            });
  }

  void awaitService() {
    eventually()
        .until(
            () ->
                json("/health").get("status").asText().equals("ok")
                    && json("/api/composition").at("/active/source").asText().endsWith("lab.xml")
                    && json("/api/switches").size() == 2);
  }

  private void fillModern() {
    modern.version();
    modern.send(
        Loxi.encode(
            OF13.buildMeterMod()
                .setCommand(OFMeterModCommand.ADD)
                .setMeterId(5)
                .setFlags(Set.of(OFMeterFlags.PKTPS, OFMeterFlags.BURST))
                .setMeters(
                    List.of(OF13.meterBands().buildDrop().setRate(9000).setBurstSize(700).build()))
                .build()));
    addGroup(20, OFGroupType.INDIRECT, bucket(output(4)));
    addGroup(10, OFGroupType.ALL, bucket(output(3)), bucket(OF13.actions().group(OFGroup.of(20))));
    modern.send(
        Loxi.encode(
            OF13.buildFlowAdd()
                .setPriority(400)
                .setCookie(U64.of(0x1234))
                .setIdleTimeout(3600)
                .setMatch(
                    OF13.buildMatch()
                        .setExact(MatchField.ETH_TYPE, EthType.IPv4)
                        .setExact(MatchField.IP_PROTO, IpProtocol.TCP)
                        .setExact(MatchField.TCP_DST, TransportPort.of(8080))
                        .build())
                .setInstructions(
                    List.of(
                        OF13.instructions().meter(5),
                        OF13.instructions().writeMetadata(U64.of(6), U64.of(0xff)),
                        OF13.instructions().gotoTable(TableId.of(3))))
                .build()));
    OFAction rewrite = OF13.actions().setField(OF13.oxms().ipv4Dst(IPv4Address.of("10.0.0.80")));
    modern.send(
        Loxi.encode(
            OF13.buildFlowAdd()
                .setTableId(TableId.of(3))
                .setPriority(10)
                .setMatch(
                    OF13.buildMatch()
                        .setMasked(MatchField.METADATA, OFMetadata.ofRaw(6), OFMetadata.ofRaw(0xff))
                        .setExact(MatchField.ETH_TYPE, EthType.IPv4)
                        .build())
                .setInstructions(
                    List.of(
                        OF13.instructions()
                            .applyActions(List.of(rewrite, OF13.actions().group(OFGroup.of(10))))))
                .build()));
    modern.send(FlowMod.add(Match.parse("eth_type=0x86dd,ipv6_dst=2001:db8::/32"), 50, List.of()));
  }

  private void addGroup(int id, OFGroupType type, OFBucket... buckets) {
    modern.send(
        Loxi.encode(
            OF13.buildGroupAdd()
                .setGroup(OFGroup.of(id))
                .setGroupType(type)
                .setBuckets(List.of(buckets))
                .build()));
  }

  private static OFBucket bucket(OFAction action) {
    return OF13.buildBucket()
        .setWatchPort(OFPort.ANY)
        .setWatchGroup(OFGroup.ANY)
        .setActions(List.of(action))
        .build();
  }

  private static OFAction output(int port) {
    return OF13.actions().output(OFPort.of(port), 0);
  }

  @Override
  public void close() {
    modern.close();
    legacy.close();
    modernSwitch.close();
    legacySwitch.close();
  }
}
