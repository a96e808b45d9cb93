package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.access.ClientKey;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/**
 * Three engines in Karaf with CURVE, an os-ken application that follows owners, and Open vSwitch.
 */
class ClusterIT {
  private static final String SPECIFICATION =
      """
      <CompositionSpecification>
        <Modules>
          <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
          <Module id="Pipe"/>
        </Modules>
        <Composition><ModuleCall module="Firewall"/><ModuleCall module="Pipe"/></Composition>
      </CompositionSpecification>
      """;

  /** It sends each TCP port's packets to port 2 by a rule, and says what it sees. */
  private static final String PIPE =
      """
      from os_ken.base import app_manager
      from os_ken.controller import ofp_event
      from os_ken.controller.handler import DEAD_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
      from os_ken.lib.packet import packet, tcp

      class Pipe(app_manager.OSKenApp):
          OFP_VERSIONS = [4]

          @set_ev_cls(ofp_event.EventOFPStateChange, [MAIN_DISPATCHER, DEAD_DISPATCHER])
          def state(self, event):
              print("switch", event.datapath.id, event.state, flush=True)

          @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
          def packet_in(self, event):
              dp, parser = event.msg.datapath, event.msg.datapath.ofproto_parser
              port = packet.Packet(event.msg.data).get_protocol(tcp.tcp).dst_port
              print("asked", dp.id, port, flush=True)
              out = [parser.OFPActionOutput(2)]
              match = parser.OFPMatch(eth_type=0x800, ip_proto=6, tcp_dst=port)
              dp.send_msg(parser.OFPFlowMod(dp, match=match, instructions=[parser.OFPInstructionActions(4, out)]))
              dp.send_msg(parser.OFPPacketOut(dp, 0xFFFFFFFF, event.msg.match["in_port"], out, event.msg.data))
      """;

  @Test
  void anApplicationFollowsItsSwitchFromEngineToEngine(@TempDir Path folder) throws Exception {
    Files.copy(
        Checkout.FIREWALL_EXAMPLE.resolveSibling("firewall.rules"),
        folder.resolve("firewall.rules"));
    Path specification = Files.writeString(folder.resolve("composition.xml"), SPECIFICATION);
    Files.writeString(folder.resolve("pipe.py"), PIPE);
    Launcher launcher = Launcher.in(folder);
    launcher.call("keygen", "lab", "--role", "backend", "--module", "Pipe").successfulOut();
    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge bridge = ovs.addBridge(1, 2, "OpenFlow13");
        RunningCluster cluster =
            RunningCluster.start(
                folder,
                "--set=moduleFolder=" + folder,
                "--set=keyFolder=" + folder.resolve("keys"));
        Child app = pipe(launcher, cluster)) {
      cluster.engine("a").shell("netide:loadComposition", specification.toString()).successfulOut();
      Traffic.eventually()
          .until(() -> app.output().split("Attached to the engine", -1).length == 4);
      cluster.connect(bridge);
      Traffic.eventually().until(() -> app.output().contains("switch 1 main"));
      passes(bridge, 80);

      String first = cluster.ownerOf(1);
      String second = first.equals("b") ? "c" : "b";
      assertThat(cluster.engine("a").shell("netide:migrate", "1", second).successfulOut())
          .contains("has moved from " + first + " to " + second);
      passes(bridge, 80);
      passes(bridge, 81);
      assertThat(cluster.engine(second).shell("netide:drain").successfulOut())
          .contains("owns no switch");
      passes(bridge, 82);
      assertThat(app.output())
          .containsOnlyOnce("asked 1 80")
          .containsOnlyOnce("switch 1 main")
          .doesNotContain("dead");

      String third = cluster.ownerOf(1);
      Outcome refused = cluster.engine(third).shell("netide:migrate", "1", second);
      assertThat(refused.status()).isEqualTo(1);
      assertThat(refused.out() + refused.err()).contains("stays on " + third, "draining");

      cluster.kill(third);
      assertThat(cluster.ownerOf(1)).isNotIn(second, third);
      Traffic.eventually().until(() -> app.output().split("switch 1 main", -1).length == 3);
      Traffic.send(bridge, Traffic.tcp(1, 2, 22));
      passes(bridge, 81);
      passes(bridge, 83);
      assertThat(app.output()).containsOnlyOnce("asked 1 81").doesNotContain("asked 1 22");
      assertThat(cluster.engine(second).shell("netide:query", "tcp_dst = 83").successfulOut())
          .contains("Pipe");

      Child drained = cluster.engine(second).process();
      drained.handle().destroy();
      assertThat(drained.finish().successfulOut()).doesNotContain("ERROR");
      passes(bridge, 84);

      RunningEngine last = cluster.engine(cluster.ownerOf(1));
      assertThat(health(last)).isEqualTo(200);
      cluster.stopZooKeeper();
      Traffic.eventually().until(() -> health(last) == 503);
      passes(bridge, 84);
    }
  }

  private static Child pipe(Launcher launcher, RunningCluster cluster) throws IOException {
    ProcessBuilder ryu =
        launcher.command(List.of("ryu", "--engines", cluster.addresses(), "pipe.py"));
    ryu.environment().put(ClientKey.FILE_VARIABLE, "keys/lab.key");
    return new Child(ryu);
  }

  private static int health(RunningEngine engine) throws IOException {
    URI page = URI.create("http://127.0.0.1:" + engine.webPort() + "/health");
    return ((HttpURLConnection) page.toURL().openConnection()).getResponseCode();
  }

  private static void passes(Bridge bridge, int port) {
    Packet packet = Traffic.tcp(1, 2, port);
    Traffic.expect(bridge, packet, Traffic.at(2, packet));
  }
}
