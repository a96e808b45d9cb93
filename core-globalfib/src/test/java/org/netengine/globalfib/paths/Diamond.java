package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.openflow.Version;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;

/**
 * A test on five switches. From 1 to 4 there is a short way over 2, and a long one over 3 and 5.
 * Ports 1 to 3 of each switch are edge ports.
 */
abstract class Diamond {
  static final String WEB = "tcp,nw_dst=10.0.0.4,tp_dst=80";

  @TempDir Path folder;
  Rules rules;
  Fabric fabric;

  @BeforeEach
  void start() throws Exception {
    rules = new Rules(new Lab(folder, 60_000));
    rules.lab.compose(Rules.MODULE + "/>");
    fabric =
        new Fabric(rules.lab.address(), Version.OF_13, 5, 5)
            .cable("1/4-2/4 2/5-4/4 1/5-3/4 3/5-5/4 5/5-4/5")
            .connect();
    rules.lab.awaitCables(5);
    rules.awaitSwitches(5);
  }

  @AfterEach
  void stop() throws Exception {
    fabric.close();
    rules.close();
  }

  /** Where a packet leaves, each as the port and then the switches that it has passed. */
  List<String> trip(String input, String headers) {
    return fabric.send(input, headers).stream()
        .map(it -> it.port().toString().substring(2) + " " + it.switches())
        .toList();
  }

  void awaitTrip(String input, String headers, String... deliveries) {
    Lab.eventually()
        .untilAsserted(() -> assertThat(trip(input, headers)).containsExactly(deliveries));
  }
}
