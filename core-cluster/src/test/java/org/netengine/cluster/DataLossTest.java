package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.spec.Specification;
import org.netengine.apps.api.Switch;
import org.netengine.cluster.membership.ClusterSecrets;
import org.netengine.cluster.membership.ClusterSettings;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.netip.DatapathId;
import org.netengine.netip.ModuleId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/** ZooKeeper comes back empty under running engines. */
class DataLossTest {
  private static final DatapathId MODERN = new DatapathId(1);

  /** It has no generation id, so only the engines know its epoch. */
  private static final DatapathId LEGACY = new DatapathId(2);

  @TempDir Path folder;
  @AutoClose private final OpenVSwitch ovs = OpenVSwitch.start();
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();

  private <T extends AutoCloseable> T keep(T part) {
    parts.push(part);
    return part;
  }

  @AfterEach
  void stop() throws Exception {
    while (!parts.isEmpty()) {
      parts.pop().close();
    }
  }

  private TestEngine engine(String zooKeeper, String name) throws Exception {
    ClusterSettings settings =
        new ClusterSettings(
            zooKeeper + "/site/lab",
            name,
            "127.0.0.1",
            FreePort.offset(),
            4000,
            false,
            ClusterSecrets.NONE);
    return keep(new TestEngine(settings, "127.0.0.1", folder));
  }

  private static InetSocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  private LocalZooKeeper zooKeeper(String data, int port) throws Exception {
    LocalZooKeeper server = new LocalZooKeeper(folder.resolve(data), loopback(port));
    parts.addLast(server);
    return server;
  }

  private static Map<String, ModuleId> ids(TestEngine engine) {
    return engine.network.loop().submit(engine.network::modules).join().stream()
        .collect(Collectors.toMap(ModuleInfo::name, ModuleInfo::id));
  }

  private static long epoch(TestEngine engine, DatapathId datapath) {
    return engine.control.status().stream()
        .mapToLong(it -> it.switches().getOrDefault(datapath, 0L))
        .max()
        .orElse(0);
  }

  private static TestEngine owner(List<TestEngine> engines, DatapathId datapath, long afterEpoch) {
    return TestCluster.eventually()
        .until(
            () -> engines.stream().filter(it -> it.owns(datapath)).toList(),
            owners ->
                owners.size() == 1
                    && owners.get(0).cluster.self().isPresent()
                    && epoch(owners.get(0), datapath) > afterEpoch)
        .get(0);
  }

  private static void awaitSpecification(List<TestEngine> engines, String source) {
    for (TestEngine engine : engines) {
      TestCluster.eventually()
          .until(
              engine.composer::status,
              it ->
                  it.missing().isEmpty()
                      && it.active().map(Specification::source).equals(Optional.of(source)));
    }
  }

  private static void assertGuarded(Bridge bridge, TestEngine owner, DatapathId datapath) {
    assertThat(owner.composer.moduleRules(datapath))
        .extracting(ModuleRule::match)
        .contains(Probe.toPort(23));
    TestCluster.eventually()
        .until(
            () -> {
              bridge.inject(1, Probe.frame(23));
              bridge.inject(1, Probe.frame(80));
              List<Egress> left = bridge.collect();
              assertThat(left).doesNotContain(Egress.of(2, Probe.frame(23)));
              return !left.isEmpty();
            });
  }

  private static void tellOnce(Probe guard, DatapathId datapath) {
    Switch sw = guard.meet(datapath);
    sw.send(FlowMod.add(Probe.toPort(23), 5, List.of()));
    guard.settle(sw);
  }

  @Test
  void theEnginesGiveItBackWhatItHad() throws Exception {
    int port = FreePort.find();
    LocalZooKeeper first = zooKeeper("first", port);
    String address = first.address();
    TestEngine a = engine(address, "a");
    TestEngine b = engine(address, "b");
    List<TestEngine> both = List.of(a, b);
    Probe guard = keep(Probe.guard(List.of(a.address(), b.address())));
    keep(Probe.pipe(List.of(a.address(), b.address())));
    for (String source : List.of("one", "two", "three")) {
      String xml = new String(TestCluster.specification(Probe.GUARD, "Pipe"), UTF_8);
      a.composer.load(source, (xml + "<!--" + source + "-->").getBytes(UTF_8));
    }
    awaitSpecification(both, "three");
    Bridge modern = keep(ovs.addBridge(MODERN.value(), 2, "OpenFlow13"));
    Witness witness = keep(new Witness(modern, List.of(a.switchPort(), b.switchPort())));
    Bridge legacy = keep(ovs.addBridge(LEGACY.value(), 2, "OpenFlow10"));
    legacy.setControllers(List.of(a.asController(), b.asController()));
    TestCluster.eventually().until(() -> both.stream().allMatch(it -> it.isConnectedTo(LEGACY)));
    List.of(MODERN, LEGACY).forEach(datapath -> tellOnce(guard, datapath));
    a.control.migrate(LEGACY, owner(both, LEGACY, 0) == a ? "b" : "a", Optional.empty()).join();
    TestCluster.eventually().until(() -> both.stream().allMatch(it -> epoch(it, LEGACY) == 2));
    Map<String, ModuleId> ids = ids(a);
    List<EngineId> terms = a.cluster.engines();

    first.close();
    zooKeeper("empty", port);

    assertGuarded(modern, owner(both, MODERN, 1), MODERN);
    assertGuarded(legacy, owner(both, LEGACY, 2), LEGACY);
    TestEngine c = engine(address, "c");
    List<TestEngine> all = List.of(a, b, c);
    assertThat(c.composer.status().active()).map(Specification::source).contains("three");
    assertThat(c.cluster.engines()).hasSize(3).doesNotContainAnyElementsOf(terms);
    assertThat(c.cluster.board("tables").readAll().join()).isNotEmpty();
    keep(new Probe(List.of(c.address()), "Later", List.of(), (sw, event) -> {}));
    TestCluster.eventually().until(() -> ids(a).containsKey("Later"));
    assertThat(ids(a)).containsAllEntriesOf(ids);
    assertThat(ids(a).values()).doesNotHaveDuplicates();
    // ZooKeeper's version of this is lower than the one that the others held.
    c.composer.load("four", TestCluster.specification("Later"));
    awaitSpecification(all, "four");
    witness.assertOneCommander();
  }

  @Test
  void theyJoinAnEngineThatStartedFirstAndTookASwitch() throws Exception {
    int port = FreePort.find();
    LocalZooKeeper first = zooKeeper("first", port);
    String address = first.address();
    // The engine reaches the next ZooKeeper only once the test lets it.
    Gate gate = keep(new Gate(loopback(port)));
    TestEngine a = engine(gate.address(), "a");
    a.composer.load("one", TestCluster.specification(Probe.GUARD, "Pipe"));
    Probe guard = keep(Probe.guard(List.of(a.address())));
    keep(Probe.pipe(List.of(a.address())));
    Bridge legacy = keep(ovs.addBridge(LEGACY.value(), 2, "OpenFlow10"));
    legacy.setControllers(List.of(a.asController()));
    tellOnce(guard, LEGACY);
    Bridge modern = keep(ovs.addBridge(MODERN.value(), 2, "OpenFlow13"));
    modern.setControllers(List.of(a.asController()));
    tellOnce(guard, MODERN);
    a.cluster.board("test").write(Map.of("kept", new byte[] {1})).join();
    Map<String, ModuleId> ids = ids(a);

    gate.open = false;
    first.close();
    zooKeeper("empty", port);
    TestEngine b = engine(address, "b");
    keep(new Probe(List.of(b.address()), "Later", List.of(), (sw, event) -> {}));
    legacy.setControllers(List.of(a.asController(), b.asController()));
    TestCluster.eventually().until(() -> b.owns(LEGACY));
    gate.open = true;

    List<TestEngine> both = List.of(a, b);
    awaitSpecification(both, "one");
    assertThat(owner(both, LEGACY, 2)).as("in an epoch after the first's").isEqualTo(b);
    assertGuarded(modern, owner(both, MODERN, 1), MODERN);
    TestCluster.eventually().until(() -> ids(a).size() == 3 && ids(a).equals(ids(b)));
    assertThat(ids(b)).containsAllEntriesOf(ids);
    assertThat(ids(b).values()).doesNotHaveDuplicates();
    assertThat(b.cluster.board("test").read(Set.of("kept")).join()).hasSize(1);

    // Its copy of this switch's tables is all that the new engine has to go on.
    modern.setControllers(List.of(b.asController()));
    TestCluster.eventually().until(() -> b.owns(MODERN));
    assertGuarded(modern, b, MODERN);
  }
}
