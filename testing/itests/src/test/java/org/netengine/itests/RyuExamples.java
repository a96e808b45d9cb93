package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What the compositions in examples/ryu promise on three switches in a line, through any shim. */
final class RyuExamples {
  static final Path FOLDER = Checkout.ROOT.resolve("examples/ryu");
  static final String TOPOLOGY = "linear,3";

  private RyuExamples() {}

  /**
   * Runs all the applications in one process. A specification leaves those idle that it does not
   * call.
   */
  static Child startApplications(Launcher launcher, int portOffset) throws IOException {
    List<String> arguments =
        new ArrayList<>(List.of("ryu", "--port-offset", Integer.toString(portOffset)));
    Stream.of("firewall", "switch", "nat", "router", "monitor")
        .forEach(name -> arguments.add(FOLDER.resolve(name + ".py").toString()));
    return new Child(launcher.command(arguments));
  }

  static void assertFirewallHolds(Mininet network) throws IOException {
    network.listen("h3", 80);
    network.listen("h3", 22);

    eventually().until(() -> network.run("h1", "ping -c 1 -W 1 10.0.0.3").status() == 0);
    eventually().until(() -> network.connects("h1", "10.0.0.3", 80));
    assertThat(network.connects("h1", "10.0.0.3", 22)).isFalse();
  }

  /** Host 1 is outside, on the gateway. Host 3 is inside, two switches away. */
  static void assertChainTranslatesAndRoutes(Mininet network) throws IOException {
    network
        .run("h1", "ip address flush h1-eth0 && ip address add 198.51.100.1/24 dev h1-eth0")
        .successfulOut();
    network.run("h1", "ip route add 203.0.113.0/24 via 198.51.100.254").successfulOut();
    network.run("h3", "ip route add default via 10.0.0.254").successfulOut();
    network.listen("h1", 80);
    network.listen("h3", 8080);

    // Host 1 has no route to 10.0.0.3, so only a translated packet can be answered.
    eventually().until(() -> network.run("h3", "ping -c 1 -W 1 198.51.100.1").status() == 0);
    eventually().until(() -> network.connects("h3", "198.51.100.1", 80));
    eventually().until(() -> network.connects("h1", "203.0.113.3", 8080));
  }
}
