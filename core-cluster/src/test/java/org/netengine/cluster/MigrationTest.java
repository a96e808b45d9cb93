package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.Registration;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.MigrationException;
import org.netengine.api.composition.ModuleRule;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.Group;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.FreePort;
import org.netengine.testing.Metronome;
import org.netengine.testing.NumberedFrames;
import org.netengine.testing.Sequence;

class MigrationTest {
  private static TestCluster cluster;

  private final DatapathId id = cluster.newDatapath();

  @BeforeAll
  static void start() throws Exception {
    cluster = TestCluster.get();
  }

  private Bridge bridge(String protocol) {
    return cluster.ovs.addBridge(id.value(), 2, protocol);
  }

  private static void assertWhole(Sequence sequence) {
    TestCluster.eventually()
        .untilAsserted(() -> assertThat(sequence.tally()).matches(Sequence.Tally::isWhole));
  }

  @ParameterizedTest
  @CsvSource({
    "OpenFlow10, true, true", "OpenFlow13, true, true", "OpenFlow14, true, true",
    "OpenFlow13, false, true", "OpenFlow10, false, false", "OpenFlow13, true, false"
  })
  void losesNothingAndModulesSeeNoChange(String protocol, boolean follows, boolean composed)
      throws Exception {
    List<CoreAddress> engines = cluster.addresses().subList(0, follows ? 3 : 1);
    try (Bridge bridge = bridge(protocol);
        Probe guard = Probe.guard(engines);
        Probe pipe = Probe.pipe(engines)) {
      cluster.compose(composed ? new String[] {Probe.GUARD, "Pipe"} : new String[] {"Pipe"});
      cluster.connect(bridge, id);
      Switch sw = pipe.meet(id);
      guard.settle(guard.meet(id));
      sw.send(Header.message(sw.version(), Kind.BARRIER_REQUEST, 0));
      TestCluster.eventually().until(() -> !pipe.others.isEmpty());
      NumberedFrames frames = new NumberedFrames(bridge, Probe.frame(80));
      try (Metronome packets = new Metronome(1000, frames::sendIfRoom);
          Metronome requests = new Metronome(1000, () -> pipe.request(sw))) {
        for (int i = 0; i < 6; i++) {
          TestCluster.awaitFlow(frames);
          TestEngine source = cluster.ownerOf(id);
          assertThat(cluster.moveOn(id).from()).isEqualTo(source.name);
          assertThat(cluster.ownerOf(id)).isEqualTo(cluster.after(source));
        }
        TestCluster.awaitFlow(frames);
      }
      assertWhole(frames.sequence());
      assertWhole(pipe.requests);
      assertThat(pipe.packets).hasValue(frames.sequence().sent());
      assertThat(List.of(pipe.ups.get(), pipe.downs.get(), guard.ups.get(), guard.downs.get()))
          .containsExactly(1, 0, 1, 0);
      assertThat(pipe.others).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenFlow10", "OpenFlow13"})
  void tablesAndCountersMoveAndTheSwitchKeepsItsRules(String protocol) throws Exception {
    try (Bridge bridge = bridge(protocol);
        Probe guard = Probe.guard(cluster.addresses());
        Probe quiet = new Probe(cluster.addresses(), "Quiet", List.of(), (sw, event) -> {});
        Probe pipe =
            new Probe(
                cluster.addresses(),
                "Pipe",
                List.of(),
                (sw, event) -> {
                  sw.send(
                      FlowMod.add(Probe.toPort(80), 7, Probe.TO_PORT_2)
                          .withCookie(42)
                          .withFlags(FlowMod.SEND_FLOW_REMOVED));
                  sw.send(PacketOut.of(event, Probe.TO_PORT_2));
                })) {
      cluster.compose(Probe.GUARD, "Quiet", "Pipe");
      cluster.connect(bridge, id);
      guard.settle(guard.meet(id));
      pipe.meet(id);
      Egress delivered = Egress.of(2, Probe.frame(80));
      for (int i = 0; i < 2; i++) {
        bridge.inject(1, Probe.frame(80));
        assertThat(bridge.collect(1)).containsExactly(delivered);
      }
      List<String> before = bridge.flows();

      cluster.moveOn(id);
      pipe.settle(pipe.meet(id));
      assertThat(bridge.flows()).containsExactlyInAnyOrderElementsOf(before);
      bridge.inject(1, Probe.frame(22));
      bridge.inject(1, Probe.frame(80));
      assertThat(bridge.collect(1)).containsExactly(delivered);
      assertThat(List.of(pipe.packets.get(), quiet.packets.get())).containsExactly(1, 1);
      TestCluster.eventually()
          .untilAsserted(
              () ->
                  assertThat(cluster.ownerOf(id).composer.moduleRules(id))
                      .extracting(ModuleRule::module, ModuleRule::cookie, ModuleRule::packets)
                      .containsExactlyInAnyOrder(tuple("Guard", 0L, 1L), tuple("Pipe", 42L, 2L)));

      pipe.meet(id).send(FlowMod.delete(Probe.toPort(80)));
      TestCluster.eventually().until(() -> !pipe.others.isEmpty());
      assertThat(FlowRemoved.decode(pipe.others.get(0)).cookie()).isEqualTo(42);
      assertThat(bridge.flows()).noneMatch(rule -> rule.contains("output:2"));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void groupsAndMetersMoveToo(boolean composed) throws Exception {
    try (Bridge bridge = bridge("OpenFlow13");
        Probe guard = Probe.guard(cluster.addresses());
        Probe pipe = Probe.pipe(cluster.addresses())) {
      cluster.compose(composed ? new String[] {Probe.GUARD, "Pipe"} : new String[] {"Pipe"});
      cluster.connect(bridge, id);
      guard.meet(id);
      Switch sw = pipe.meet(id);

      sw.send(group(GroupMod.Command.ADD, 2));
      // Meter 9 drops what is past 1,000 packets a second.
      sw.send(
          Writer.message(sw.version(), Kind.METER_MOD, 0)
              .u16(0)
              .u16(2)
              .u32(9)
              .u16(1)
              .u16(16)
              .u32(1000)
              .pad(8)
              .finish());
      sw.send(
          FlowMod.of(
              FlowMod.Command.ADD,
              Probe.toPort(80),
              1,
              new Instructions(9, List.of(new Action.ToGroup(7)), false, List.of(), 0, 0, 0)));
      pipe.settle(sw);

      cluster.moveOn(id);
      pipe.settle(sw);
      bridge.inject(1, Probe.frame(80));
      assertThat(bridge.collect(1)).containsExactly(Egress.of(2, Probe.frame(80)));
      sw.send(group(GroupMod.Command.MODIFY, Port.IN_PORT));
      pipe.settle(sw);
      bridge.inject(1, Probe.frame(80));
      assertThat(bridge.collect(1)).containsExactly(Egress.of(1, Probe.frame(80)));
      assertThat(bridge.flows()).anyMatch(rule -> rule.contains("meter:"));
      assertThat(pipe.others).isEmpty();
      assertThat(pipe.packets).hasValue(0);
    }
  }

  @Test
  void aTargetReachesTheSwitchByItsListeningPort() throws Exception {
    int listening = FreePort.find();
    TestEngine first = cluster.engines.get(0);
    try (Bridge bridge = bridge("OpenFlow13");
        Probe pipe = Probe.pipe(cluster.addresses())) {
      cluster.compose("Pipe");
      bridge.setControllers(List.of(first.asController(), "ptcp:" + listening + ":127.0.0.1"));
      pipe.settle(pipe.meet(id));
      NumberedFrames frames = new NumberedFrames(bridge, Probe.frame(80));
      try (Metronome packets = new Metronome(500, frames::sendIfRoom)) {
        assertRefused(first.control.migrate(id, "b", Optional.empty()), "stays on a", "--via");
        assertRefused(
            first.control.migrate(id, "b", Optional.of("127.0.0.1:" + FreePort.find())),
            "cannot connect");
        first.control.migrate(id, "b", Optional.of("127.0.0.1:" + listening)).join();
        TestCluster.awaitFlow(frames);
        assertThat(first.control.migrate(id, "c", Optional.empty()).join().from()).isEqualTo("b");
        TestCluster.awaitFlow(frames);
      }
      assertWhole(frames.sequence());
    }
  }

  private static byte[] group(GroupMod.Command command, int port) {
    Group.Bucket bucket = new Group.Bucket(0, Port.ANY, Group.ANY, List.of(Action.output(port)));
    return new GroupMod(command, 7, Group.Type.ALL, List.of(bucket)).encode(Version.OF_13, 0);
  }

  private static void assertRefused(CompletableFuture<?> migration, String... words) {
    assertThatThrownBy(migration::join)
        .cause()
        .isInstanceOf(MigrationException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void aRefusalNamesItsCauseAndLosesNothing() throws Exception {
    TestEngine a = cluster.engines.get(0);
    try (Bridge bridge = bridge("OpenFlow13");
        Probe pipe = Probe.pipe(cluster.addresses())) {
      cluster.compose("Pipe");
      cluster.connect(bridge, id);
      pipe.settle(pipe.meet(id));
      cluster.place(id, a);
      NumberedFrames frames = new NumberedFrames(bridge, Probe.frame(80));
      try (Metronome packets = new Metronome(500, frames::sendIfRoom)) {
        assertRefused(a.control.migrate(id, "z", Optional.empty()), "there is no engine 'z'");
        assertRefused(a.control.migrate(id, "a", Optional.empty()), "is on a already");
        assertRefused(
            a.control.migrate(id, "b", Optional.of("nowhere")), "'nowhere' is not HOST:PORT");
        assertRefused(
            a.control.migrate(new DatapathId(999), "b", Optional.empty()), "no engine has switch");
        try (Probe partial = Probe.guard(cluster.addresses().subList(0, 2))) {
          partial.meet(id);
          assertRefused(
              a.control.migrate(id, "c", Optional.empty()), "lacks the backends", "backend-java");
        }
        cluster.ovs.vsctl(
            "--id=@t",
            "create",
            "flow_table",
            "flow_limit=0",
            "--",
            "set",
            "bridge",
            bridge.name(),
            "flow_tables:0=@t");
        assertRefused(a.control.migrate(id, "b", Optional.empty()), "stays on a", "marker rule");
        cluster.ovs.vsctl("clear", "bridge", bridge.name(), "flow_tables");
        assertThat(cluster.moveOn(id).to()).isEqualTo("b");
        TestCluster.awaitFlow(frames);
      }
      assertWhole(frames.sequence());
      assertThat(pipe.ups).hasValue(1);
    }
  }

  /** Each message is the first of a phase, and one engine loses the switch as it passes. */
  @ParameterizedTest
  @CsvSource({
    "SET_ASYNC, true", "SET_ASYNC, false", "FLOW_MOD, true", "FLOW_MOD, false",
    "FLOW_REMOVED, true", "FLOW_REMOVED, false", "ROLE_REQUEST, true", "ROLE_REQUEST, false"
  })
  void aFailureInAnyPhaseLeavesExactlyOneOwner(Kind trigger, boolean ofSource) throws Exception {
    try (Bridge bridge = bridge("OpenFlow13");
        Probe pipe = Probe.pipe(cluster.addresses())) {
      cluster.compose("Pipe");
      try (Witness witness =
          new Witness(bridge, cluster.engines.stream().map(TestEngine::switchPort).toList())) {
        pipe.meet(id);
        cluster.awaitConnections(id);
        cluster.moveOn(id);
        cluster.moveOn(id);
        witness.awaitRoles();
        TestEngine source = cluster.ownerOf(id);
        int victim = cluster.engines.indexOf(ofSource ? source : cluster.after(source));
        NumberedFrames frames = new NumberedFrames(bridge, Probe.frame(80));
        AtomicBoolean armed = new AtomicBoolean(true);
        try (Metronome packets = new Metronome(200, frames::send)) {
          TestCluster.awaitFlow(frames);
          witness.onMessage =
              (engine, message) -> {
                if (Kind.of(message) == trigger && armed.getAndSet(false)) {
                  witness.cut(victim);
                }
              };
          source
              .control
              .migrate(id, cluster.after(source).name, Optional.empty())
              .handle((moved, failure) -> true)
              .join();
          assertThat(armed).isFalse();
          TestCluster.awaitFlow(frames);
        }
        TestCluster.eventually()
            .until(() -> cluster.engines.indexOf(cluster.ownerOf(id)) == witness.master());
        witness.assertOneCommander();
        assertThat(frames.sequence().tally().duplicated()).isZero();
      }
    }
  }

  @Test
  void aMigrationIsReportedOnlyOnceTheSwitchHasGrantedTheRole() throws Exception {
    CompletableFuture<Void> released = new CompletableFuture<>();
    try (Bridge bridge = bridge("OpenFlow13");
        Probe pipe = Probe.pipe(cluster.addresses())) {
      cluster.compose("Pipe");
      try (Witness witness =
          new Witness(bridge, cluster.engines.stream().map(TestEngine::switchPort).toList())) {
        pipe.settle(pipe.meet(id));
        cluster.awaitConnections(id);
        cluster.moveOn(id);
        witness.awaitRoles();
        TestEngine source = cluster.ownerOf(id);
        TestEngine target = cluster.after(source);
        witness.onMessage =
            (engine, message) -> {
              if (Kind.of(message) == Kind.ROLE_REQUEST
                  && cluster.engines.get(engine).equals(target)) {
                released.join();
              }
            };

        CompletableFuture<ClusterControl.Migration> migration =
            source.control.migrate(id, target.name, Optional.empty());
        TestCluster.eventually().until(() -> target.owns(id));
        // A report would be ahead of the first message, and the source's own of the second.
        pass(target, source);
        pass(source, source);
        assertThat(migration).isNotDone();

        released.complete(null);
        assertThat(migration.join().to()).isEqualTo(target.name);
      }
    } finally {
      released.complete(null);
    }
  }

  /** Returns when one engine has heard all that another has sent it so far. */
  private static void pass(TestEngine from, TestEngine to) {
    CompletableFuture<Void> heard = new CompletableFuture<>();
    try (Registration listening = to.cluster.receive("test", (who, what) -> heard.complete(null))) {
      from.cluster.send(to.cluster.self().orElseThrow(), "test", new byte[0]);
      TestCluster.eventually().until(heard::isDone);
    }
  }

  @Test
  void aDrainedEngineOwnsNothingAndNoLongerLeads() throws Exception {
    TestEngine a = cluster.engines.get(0);
    DatapathId other = cluster.newDatapath();
    try (Bridge one = bridge("OpenFlow13");
        Bridge two = cluster.ovs.addBridge(other.value(), 2, "OpenFlow10");
        Probe pipe = Probe.pipe(List.of(a.address()))) {
      cluster.compose("Pipe");
      cluster.connect(one, id);
      cluster.connect(two, other);
      cluster.place(id, a);
      cluster.place(other, a);

      ClusterControl.Drain drain = a.control.drain().join();
      assertThat(drain.problems()).isEmpty();
      assertThat(drain.moved())
          .extracting(ClusterControl.Migration::to)
          .containsExactlyInAnyOrder("b", "c");
      assertThat(drain.stranded()).singleElement().asString().startsWith("backend-java");
      assertThat(pipe.downs).hasValue(0);
      TestCluster.eventually()
          .untilAsserted(() -> assertThat(a.cluster.leader()).map(EngineId::name).contains("b"));
      assertRefused(a.control.migrate(id, "a", Optional.empty()), "draining");
    } finally {
      a.control.resume().join();
    }
  }
}
