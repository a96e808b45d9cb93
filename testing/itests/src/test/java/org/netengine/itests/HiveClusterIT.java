package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.expect;
import static org.netengine.itests.Traffic.send;
import static org.netengine.itests.Traffic.tcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.packet.Packet;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/**
 * The distributed learning switch beside an os-ken firewall, on three engines. Host 2 speaks only
 * at the start, so a later packet for it avoids a flood only if the switch's cell has survived.
 */
class HiveClusterIT {
  @AutoClose private final OpenVSwitch ovs = OpenVSwitch.start();
  @AutoClose private RunningCluster cluster;
  @AutoClose private Child firewall;
  private Bridge bridge;

  private JsonNode hive(String engine) throws IOException {
    return HiveIT.json(cluster.engine(engine), "/api/hive").get(0);
  }

  private String homeOfBee(String witness) throws IOException {
    return hive(witness).at("/busiestBees/0/engine").asText();
  }

  private long epoch(String witness) throws IOException, InterruptedException {
    String engines = cluster.engine(witness).shell("netide:listEngines", "--json").successfulOut();
    return new ObjectMapper().readTree(engines).findPath("epoch").asLong();
  }

  /** Waits until the switch is served, and nothing that was sent meanwhile is still on its way. */
  private void awaitService() {
    eventually()
        .until(
            () -> {
              send(bridge, broadcast(1));
              return !bridge.collect().isEmpty();
            });
    Packet marker = Traffic.packet(1, "eth_dst=ff:ff:ff:ff:ff:ff,tcp_dst=7");
    send(bridge, marker);
    eventually().until(() -> bridge.collect().contains(at(5, marker)));
  }

  private void assertHost2IsKnownAndGuarded(int from) {
    send(bridge, tcp(from, 2, 22));
    expect(bridge, tcp(from, 2, 80), at(2, tcp(from, 2, 80)));
  }

  @Test
  void theBeeFollowsItsSwitchAndItsCellOutlivesAnEngineAndZooKeepersData(@TempDir Path folder)
      throws Exception {
    cluster =
        RunningCluster.start(
            folder, Checkout.ROOT + "/examples/hive/firewall.xml", "--set=hiveInterval=200");
    firewall =
        new Child(
            Launcher.in(folder)
                .command(
                    List.of(
                        "ryu",
                        "--engines",
                        cluster.addresses(),
                        RyuExamples.FOLDER + "/firewall.py")));
    bridge = ovs.addBridge(1, 5, "OpenFlow13");
    cluster.connect(bridge);
    awaitService();
    send(bridge, broadcast(2));
    assertThat(bridge.collect(4)).hasSize(4);
    assertHost2IsKnownAndGuarded(1);
    String first = cluster.ownerOf(1);
    assertThat(homeOfBee(first)).isEqualTo(first);

    // Each broadcast needs the bee, so none may go missing while the switch and then the bee move.
    String second = first.equals("a") ? "b" : "a";
    try (Child migration =
        new Child(
            Launcher.in(folder.resolve(first))
                .command(List.of("shell", "netide:migrate", "1", second)))) {
      AtomicInteger port = new AtomicInteger(1000);
      eventually()
          .until(
              () -> {
                List<Packet> burst =
                    Stream.generate(
                            () ->
                                Traffic.packet(
                                    1,
                                    "eth_dst=ff:ff:ff:ff:ff:ff,tcp_dst=" + port.incrementAndGet()))
                        .limit(10)
                        .toList();
                burst.forEach(packet -> bridge.wire(1).write(packet.bytes()));
                assertThat(bridge.collect(4 * burst.size()))
                    .filteredOn(frame -> frame.port() == 5)
                    .isEqualTo(burst.stream().map(packet -> at(5, packet)).toList());
                if (!migration.handle().isAlive()) {
                  migration.finish().successfulOut();
                }
                return homeOfBee(first).equals(second);
              });
      migration.finish().successfulOut();
    }
    assertHost2IsKnownAndGuarded(3);

    assertThat(cluster.engine("c").shell("netide:hive").successfulOut())
        .contains("to a", "to b", "to c")
        .containsPattern("hosts\\[0x1] +\\| " + second + " ");

    cluster.kill(second);
    awaitService();
    assertHost2IsKnownAndGuarded(4);
    assertThat(homeOfBee(first)).isEqualTo(cluster.ownerOf(1)).isNotEqualTo(second);

    long epoch = epoch(first);
    cluster.replaceZooKeeper(folder.resolve("empty"));
    eventually().until(() -> epoch(first) > epoch);
    awaitService();
    assertHost2IsKnownAndGuarded(5);
  }
}
