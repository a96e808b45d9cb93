package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.awaitility.core.ConditionFactory;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.cluster.membership.ClusterSecrets;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.NumberedFrames;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/**
 * ZooKeeper, Open vSwitch and three engines in this JVM, for all the tests that leave every engine
 * running.
 */
final class TestCluster {
  private static TestCluster shared;

  final OpenVSwitch ovs = OpenVSwitch.start();
  final List<TestEngine> engines = new ArrayList<>();
  private int lastDatapath;

  private TestCluster() throws Exception {
    Path folder = Files.createTempDirectory(Path.of("target"), "cluster");
    LocalZooKeeper zooKeeper = new LocalZooKeeper(folder.resolve("zookeeper"));
    for (String name : List.of("a", "b", "c")) {
      engines.add(TestEngine.start(zooKeeper.address(), name, false, ClusterSecrets.NONE, folder));
    }
  }

  static synchronized TestCluster get() throws Exception {
    shared = shared == null ? new TestCluster() : shared;
    return shared;
  }

  static ConditionFactory eventually() {
    return await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(30));
  }

  /** Returns when frames that were sent after this call have come through. */
  static void awaitFlow(NumberedFrames frames) {
    int mark = frames.sequence().sent() + 10;
    eventually().until(() -> frames.sequence().hasReached(mark));
  }

  /** Each module is a name or a whole element, and they are called in sequence. */
  static byte[] specification(String... modules) {
    StringBuilder declared = new StringBuilder();
    StringBuilder called = new StringBuilder();
    for (String module : modules) {
      declared.append(module.startsWith("<") ? module : "<Module id='" + module + "'/>");
      called
          .append("<ModuleCall module='")
          .append(module.replaceAll("<Module id='(\\w+)'.*", "$1"))
          .append("'/>");
    }
    return "<CompositionSpecification><Modules>%s</Modules><Composition>%s</Composition></CompositionSpecification>"
        .formatted(declared, called)
        .getBytes(UTF_8);
  }

  /** Loads a specification on one engine, and waits until all have it in force with its modules. */
  void compose(String... modules) throws SpecificationException {
    byte[] xml = specification(modules);
    engines.get(0).composer.load("test", xml);
    for (TestEngine engine : engines) {
      eventually()
          .until(
              engine.composer::status,
              it ->
                  it.missing().isEmpty()
                      && it.active()
                          .map(Specification::xml)
                          .equals(Optional.of(new String(xml, UTF_8))));
    }
  }

  List<CoreAddress> addresses() {
    return engines.stream().map(TestEngine::address).toList();
  }

  DatapathId newDatapath() {
    return new DatapathId(++lastDatapath);
  }

  /** Gives a switch every engine as a controller, and waits until each is connected. */
  void connect(Bridge bridge, DatapathId datapath) {
    bridge.setControllers(engines.stream().map(TestEngine::asController).toList());
    awaitConnections(datapath);
  }

  /** Waits until the switch has reached every engine, and has an owner. */
  void awaitConnections(DatapathId datapath) {
    eventually().until(() -> engines.stream().allMatch(it -> it.isConnectedTo(datapath)));
    ownerOf(datapath);
  }

  TestEngine ownerOf(DatapathId datapath) {
    return eventually()
        .until(
            () -> engines.stream().filter(it -> it.owns(datapath)).toList(),
            owners -> owners.size() == 1)
        .get(0);
  }

  TestEngine after(TestEngine engine) {
    return engines.get((engines.indexOf(engine) + 1) % engines.size());
  }

  /** Asks an engine that is neither the source nor the target. */
  ClusterControl.Migration moveOn(DatapathId datapath) {
    awaitSameModules();
    TestEngine target = after(ownerOf(datapath));
    return after(target).control.migrate(datapath, target.name, Optional.empty()).join();
  }

  /**
   * A backend reaches each engine in its own time, and one that comes late can upset a handover.
   */
  private void awaitSameModules() {
    eventually().until(() -> engines.stream().map(TestEngine::modules).distinct().count() == 1);
  }

  void place(DatapathId datapath, TestEngine engine) {
    awaitSameModules();
    if (!ownerOf(datapath).equals(engine)) {
      engine.control.migrate(datapath, engine.name, Optional.empty()).join();
    }
  }
}
