package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.paths.RuleStatus;
import org.netengine.globalfib.lab.Lab;
import org.netengine.globalfib.monitor.Monitor;
import org.netengine.globalfib.monitor.Monitors;

/** End-to-end rules, as the flows and the invariants see them. */
class PathFlowsTest extends Diamond {
  private Monitor monitor;

  @BeforeEach
  void startMonitor() throws IOException {
    monitor = Monitors.on(rules.lab);
  }

  @AfterEach
  void stopMonitor() {
    monitor.close();
  }

  @Test
  void aLabelledPathIsOneFlowWithOnlyItsOwnRewrite() throws Exception {
    rules.add("web from:1/1 to:4/1 match:tcp,tp_dst=80 via:3 rewrite:mod_nw_dst:10.0.0.9");
    awaitTrip("1/1", WEB, "4/1 [1, 3, 5, 4]");

    List<Flow> flows = monitor.select("fate = delivered and path = 1,3,5,4", 9).flows();

    assertThat(flows).hasSize(1);
    assertThat(flows.get(0).owners()).containsExactly("paths");
    assertThat(flows.get(0).packets()).hasToString("eth_type=0x0800,ip_proto=6,tcp_dst=80");
    assertThat(flows.get(0).rewrite()).hasToString("set:ipv4_dst=10.0.0.9");
  }

  @Test
  void enforceModeLetsOnePathInAndKeepsOutAnotherThatBreachesIsolation() throws Exception {
    String file = "invariants 1\nmode enforce\nno loops\nisolate from 1/1 to 4/1 for udp";
    monitor.load("test", file.getBytes(StandardCharsets.UTF_8));

    rules.add("web from:1/1 to:4/1 match:tcp");
    awaitTrip("1/1", WEB, "4/1 [1, 2, 4]");
    rules.add("breach from:1/1 to:4/1 match:udp");

    Lab.eventually().until(() -> rules.status("breach").state() == RuleStatus.State.BLOCKED);
    assertThat(trip("1/1", "udp")).isEmpty();
    assertThat(monitor.verify()).allMatch(Finding::passes);
  }
}
