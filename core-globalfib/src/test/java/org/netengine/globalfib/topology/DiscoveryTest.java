package org.netengine.globalfib.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.globalfib.lab.Fabric.port;
import static org.netengine.globalfib.lab.Lab.eventually;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Link;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;
import org.netengine.globalfib.lab.Puppet;
import org.netengine.netip.DatapathId;

class DiscoveryTest {
  private static final String LINE = "1/2-2/1 2/2-3/1";
  private static final String H1 = "dl_src=02:00:00:00:00:01";

  private final Deque<AutoCloseable> running = new ArrayDeque<>();
  @TempDir Path folder;
  private Lab lab;

  @BeforeEach
  void start() throws Exception {
    lab = new Lab(folder, 60_000);
  }

  /** Only for tests that need rounds of probes, since a busy machine may then lose a link. */
  private void probeOften() throws Exception {
    lab.close();
    lab = new Lab(folder, 200);
  }

  @AfterEach
  void stop() throws Exception {
    while (!running.isEmpty()) {
      running.pop().close();
    }
    lab.close();
  }

  private <T extends AutoCloseable> T run(T part) {
    running.push(part);
    return part;
  }

  private Fabric line(Version version) {
    Fabric fabric = run(new Fabric(lab.address(), version, 3, 3)).cable(LINE).connect();
    lab.awaitCables(2);
    return fabric;
  }

  private static void awaitRounds(Fabric fabric) {
    int before = fabric.probesSeen();
    eventually().until(() -> fabric.probesSeen() > before + 2 * 9);
  }

  @Test
  void portsWithLinksAreFabricAndTheRestAreEdge() {
    line(Version.OF_13);

    assertThat(lab.topology().linkFrom(port("2/2")))
        .contains(new Link(port("2/2"), port("3/1"), true));
    assertThat(lab.topology().edgePorts())
        .map(Object::toString)
        .containsExactly("0x1/1", "0x1/3", "0x2/3", "0x3/2", "0x3/3");
  }

  @ParameterizedTest
  @CsvSource({"OF_10, true", "OF_10, false", "OF_13, true", "OF_13, false"})
  void aModuleSeesItsOwnLldpAndNoTraceOfTheProbes(Version version, boolean direct)
      throws Exception {
    probeOften();
    lab.compose("<Module id='own' emptyResultAction='" + (direct ? "abstain" : "drop") + "'/>");
    Puppet module = run(new Puppet(lab.address(), "own", version));
    Fabric fabric = line(version);
    byte[] own =
        Packets.parse("eth_type=0x88cc,eth_dst=01:80:c2:00:00:0e,eth_src=02:00:00:00:00:09")
            .bytes();
    module.send(2, FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))));
    module.send(
        1, new PacketOut(-1, Port.CONTROLLER, List.of(Action.output(2)), own).encode(version, 0));
    awaitRounds(fabric);
    module.send(2, FlowStats.request(version, Match.ALL, 0));
    eventually().until(() -> !module.received(2, Kind.MULTIPART_REPLY).isEmpty());

    assertThat(lab.composer.switches()).allMatch(it -> it.direct() == direct);
    assertThat(module.received(2, Kind.PACKET_IN))
        .map(it -> PacketIn.decode(it).packet().bytes())
        .containsExactly(own);
    assertThat(FlowStats.decode(module.received(2, Kind.MULTIPART_REPLY).get(0)))
        .map(FlowStats::priority)
        .containsExactly(0);
  }

  @Test
  void aModuleThatDeletesEverythingAndFloodsLeavesTheLinksAsTheyAre() throws Exception {
    probeOften();
    lab.compose("<Module id='hub'/>");
    Puppet hub = run(new Puppet(lab.address(), "hub", Version.OF_13));
    Fabric fabric = line(Version.OF_13);
    List<Link> before = lab.topology().links();

    hub.send(2, FlowMod.delete(Match.ALL));
    hub.send(2, FlowMod.add(Match.ALL, 100, List.of(Action.output(Port.FLOOD))));
    awaitRounds(fabric);

    eventually().untilAsserted(() -> assertThat(lab.topology().links()).isEqualTo(before));
  }

  @Test
  void aLinkFollowsItsPortsAndStaysInTheFabric() {
    Fabric fabric = line(Version.OF_13);

    fabric.setLink("1/2", false);
    lab.awaitCables(1);
    assertThat(lab.topology().isEdge(port("1/2"))).isFalse();

    fabric.setLink("1/2", true);
    lab.awaitCables(2);
  }

  @Test
  void aLinkThatLosesItsProbesGoesDownEvenIfItIsDeclared() throws Exception {
    probeOften();
    declare();
    Fabric fabric = line(Version.OF_13);
    awaitRounds(fabric);

    fabric.cut("1/2");

    lab.awaitCables(1);
  }

  @Test
  void aSwitchThatDisconnectsTakesItsLinksDown() {
    line(Version.OF_13).disconnect(3);

    lab.awaitCables(1);
    assertThat(lab.topology().switches()).hasSize(2);
  }

  @Test
  void aLoneSwitchGetsNoProbeAndNoRuleForThem() {
    Fabric fabric = run(new Fabric(lab.address(), Version.OF_13, 1, 3)).connect();
    eventually().until(() -> lab.topology().edgePorts().size() == 3);
    fabric.setLink("1/1", false);
    fabric.setLink("1/1", true);
    fabric.setLink("1/2", false);
    eventually().until(() -> !lab.topology().isUp(port("1/2")));
    lab.composer.composedRules(new DatapathId(1));

    assertThat(fabric.probesSeen()).isZero();
    assertThat(fabric.rules(1)).noneMatch(rule -> rule.cookie() == SwitchObserver.COOKIE);
  }

  @ParameterizedTest
  @EnumSource(names = {"OF_10", "OF_13"})
  void aHostIsLearntAtTheEdgeAndFollowedWhenItMoves(Version version) {
    Fabric fabric = line(version);

    fabric.send("1/1", H1 + ",arp,arp_spa=10.0.0.1");
    fabric.send("2/1", H1 + ",arp,arp_spa=10.0.0.1");
    eventually()
        .ignoreExceptions()
        .until(() -> lab.topology().port("10.0.0.1").equals(port("1/1")));

    fabric.send("3/2", H1 + ",ip,nw_src=10.9.9.9");
    eventually().until(() -> lab.topology().port("10.0.0.1").equals(port("3/2")));

    fabric.setLink("3/2", false);
    eventually().until(() -> lab.topology().hosts().isEmpty());
  }

  @Test
  void modulesAreToldOfPortsAndOfLinksToSwitchesThatTheyMaySee() throws Exception {
    lab.compose("<Module id='m'><CallCondition datapaths='1 2'/></Module>");
    Fabric fabric = line(Version.OF_13);
    Puppet module = run(new Puppet(lab.address(), "m", Version.OF_13));
    eventually().until(() -> module.topologyNews(2).size() == 2);

    fabric.setLink("2/3", false);
    eventually().until(() -> module.topologyNews(2).size() == 3);

    assertThat(module.topologyNews(3)).isEmpty();
    assertThat(module.topologyNews(2))
        .map(json -> json.replace('"', '\''))
        .containsExactly(
            "{'version':1,'event':'switchUp'}",
            "{'version':1,'event':'ports','ports':[{'port':1,'state':'up','link':"
                + "{'datapath':'00:00:00:00:00:00:00:01','port':2,'state':'up'}},"
                + "{'port':2,'state':'up'},{'port':3,'state':'up'}]}",
            "{'version':1,'event':'ports','ports':[{'port':3,'state':'down'}]}");
  }

  @Test
  void aLoadedFileOutlastsARestartAndStandsInForProbes() throws Exception {
    declare();
    lab.close();
    lab = new Lab(folder, 0);
    Fabric fabric = run(new Fabric(lab.address(), Version.OF_13, 3, 3)).cable(LINE).connect();

    lab.awaitCables(1);
    assertThat(lab.topology().name(lab.topology().port("h1"))).isEqualTo("left/1");
    assertThat(fabric.probesSeen()).isZero();
  }

  private void declare() throws SpecificationException {
    lab.keeper.load(
        "test",
        """
        <Topology>
          <Hosts><Host id="h1" mac="02:00:00:00:00:01"/></Hosts>
          <Switches><Switch id="left" dpid="1"/><Switch id="middle" dpid="2"/></Switches>
          <Links>
            <Link src="h1" dst="left" dst_port="1"/>
            <Link src="left" src_port="2" dst="middle" dst_port="1"/>
          </Links>
        </Topology>
        """
            .getBytes(UTF_8));
  }
}
