package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.ModuleRule;
import org.netengine.apps.api.Switch;
import org.netengine.cluster.membership.ClusterSecrets;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/** Two engines that stop and start. The guard's rules are told once, so only tables keep them. */
class ShutdownTest {
  private static final DatapathId ID = new DatapathId(1);

  @TempDir Path folder;
  @AutoClose private final OpenVSwitch ovs = OpenVSwitch.start();
  private LocalZooKeeper zooKeeper;
  private TestEngine a;
  private TestEngine b;
  private Probe guard;
  private Bridge bridge;

  @BeforeEach
  void start() throws Exception {
    zooKeeper = new LocalZooKeeper(folder.resolve("zookeeper"));
    a = TestEngine.start(zooKeeper.address(), "a", false, ClusterSecrets.NONE, folder);
    b = TestEngine.start(zooKeeper.address(), "b", false, ClusterSecrets.NONE, folder);
    a.composer.load("test", TestCluster.specification(Probe.GUARD));
    guard = new Probe(List.of(a.address(), b.address()), "Guard", List.of(), (sw, event) -> {});
    bridge = ovs.addBridge(ID.value(), 2, "OpenFlow13");
  }

  @AfterEach
  void stop() throws Exception {
    guard.close();
    b.close();
    a.close();
    zooKeeper.close();
  }

  private void awaitService(TestEngine owner) {
    TestCluster.eventually().until(() -> owner.owns(ID) && isReady(owner));
  }

  private static boolean isReady(TestEngine engine) {
    CompositionStatus status = engine.composer.status();
    return status.active().isPresent() && status.missing().isEmpty();
  }

  private void tell(FlowMod command) {
    Switch sw = guard.meet(ID);
    sw.send(command);
    guard.settle(sw);
  }

  private static FlowMod pass(int port) {
    return FlowMod.add(Probe.toPort(port), 5, Probe.TO_PORT_2);
  }

  private void assertPasses(TestEngine owner, Integer... ports) {
    assertThat(owner.composer.moduleRules(ID))
        .extracting(ModuleRule::match)
        .containsExactlyElementsOf(Stream.of(ports).map(Probe::toPort).toList());
    TestCluster.eventually()
        .untilAsserted(
            () ->
                assertThat(bridge.flows())
                    .filteredOn(it -> it.contains("output:2"))
                    .hasSameSizeAs(ports));
  }

  @Test
  void aStoppedEnginesSwitchIsDialledAndItsOldRulesNeverComeBack() throws Exception {
    int port = FreePort.find();
    String listening = "ptcp:" + port + ":127.0.0.1";
    bridge.setControllers(List.of(a.asController(), listening));
    awaitService(a);
    tell(pass(80));
    TestCluster.eventually().until(() -> isReady(b));
    a.control.migrate(ID, "b", Optional.of("127.0.0.1:" + port)).join();
    bridge.setControllers(List.of(listening));

    b.close();
    // Sooner than the session would end.
    await().until(() -> a.cluster.engines().size() == 1);
    awaitService(a);
    TestCluster.eventually().until(() -> guard.ups.get() == 2);
    assertPasses(a, 80);
    tell(FlowMod.delete(Probe.toPort(80)));

    a.close();
    b = b.restarted();
    awaitService(b);
    assertPasses(b);
  }

  @Test
  void afterAStopOfAllTheLastOwnerGivesItsTablesToWhoeverTakesTheSwitch() throws Exception {
    bridge.setControllers(List.of(a.asController()));
    awaitService(a);
    tell(pass(80));
    bridge.setControllers(List.of("tcp:127.0.0.1:" + FreePort.find()));
    b.close();
    a.close();

    a = a.restarted();
    b = b.restarted();
    bridge.setControllers(List.of(b.asController()));
    awaitService(b);
    assertPasses(b, 80);
  }
}
