package org.netengine.globalfib.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.netengine.globalfib.lab.Lab.eventually;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Verifier;
import org.netengine.api.spec.SpecificationException;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.globalfib.flows.Sandbox;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;
import org.netengine.globalfib.lab.Puppet;

/** The monitor on its own thread, beside the real core. */
class MonitorTest {
  private static final byte[] ENFORCING =
      "invariants 1\nmode enforce\nisolate from 1/1 to 1/3".getBytes(StandardCharsets.UTF_16);

  @TempDir Path folder;

  @Test
  void aLoopIsReportedWithNobodyAsking() throws Exception {
    try (Lab lab = new Lab(folder, 5000);
        Monitor monitor = Monitors.on(lab);
        Fabric switches = new Fabric(lab.address(), Version.OF_13, 2, 3).cable("1/2-2/2");
        Puppet hub = new Puppet(lab.address(), "hub", Version.OF_13)) {
      lab.compose("<Module id='hub'/>");
      switches.connect();
      lab.awaitCables(1);

      FlowMod bounce = FlowMod.add(FlowSyntax.match("udp"), 1, Sandbox.actions(Port.IN_PORT));
      hub.send(1, bounce);
      hub.send(2, bounce);

      eventually().until(() -> lab.network.incidents().counts().containsKey("invariant_broken"));
      assertThat(monitor.verify()).singleElement().returns(false, Finding::passes);
    }
  }

  @Test
  void theInvariantsOutliveARestartAndAWrongFileChangesNothing() throws Exception {
    try (Lab lab = new Lab(folder, 5000);
        Monitor monitor = Monitors.on(lab)) {
      monitor.load("mine", ENFORCING);
      assertThatThrownBy(() -> monitor.load("wrong", new byte[] {'x'}))
          .isInstanceOf(SpecificationException.class);
    }

    try (Lab lab = new Lab(folder, 5000);
        Monitor monitor = Monitors.on(lab);
        Fabric switches = new Fabric(lab.address(), Version.OF_13, 1, 3);
        Puppet hub = new Puppet(lab.address(), "hub", Version.OF_13)) {
      lab.compose("<Module id='hub'/>");
      switches.connect();
      eventually().until(() -> monitor.all(0).total() == 3);
      hub.send(1, FlowMod.add(FlowSyntax.match("udp"), 1, Sandbox.actions(Port.FLOOD)));

      assertThat(monitor.regime())
          .isEqualTo(new Verifier.Regime("mine", true, List.of("isolate from 1/1 to 1/3")));
      assertThat(hub.received(1, Kind.ERROR)).hasSize(1);
      assertThat(switches.send("1/1", "udp")).isEmpty();
    }
  }
}
