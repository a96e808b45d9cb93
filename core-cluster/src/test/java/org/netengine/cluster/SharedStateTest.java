package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Ledger;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.paths.RuleText;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.apps.labels.MacLabels;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.labels.LabelAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.ModuleId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;

/** What is done on one engine holds on all. */
class SharedStateTest {
  private static TestCluster cluster;
  private static TestEngine a;
  private static TestEngine b;
  private static TestEngine c;

  private final DatapathId left = cluster.newDatapath();
  private final DatapathId right = cluster.newDatapath();

  @BeforeAll
  static void start() throws Exception {
    cluster = TestCluster.get();
    a = cluster.engines.get(0);
    b = cluster.engines.get(1);
    c = cluster.engines.get(2);
  }

  /** Joins port 3 of the two, with the left on engine a and the right on engine b. */
  private void spread(Bridge one, Bridge two) {
    one.link(3, two, 3);
    cluster.connect(one, left);
    cluster.connect(two, right);
    cluster.place(left, a);
    cluster.place(right, b);
    for (TestEngine engine : cluster.engines) {
      TestCluster.eventually().until(() -> isLinked(engine.topology.current()));
    }
  }

  private boolean isLinked(Topology topology) {
    return Stream.of(left, right)
        .allMatch(id -> topology.linkFrom(new SwitchPort(id, 3)).filter(Link::up).isPresent());
  }

  private Bridge bridge(DatapathId id) {
    return cluster.ovs.addBridge(id.value(), 2, "OpenFlow13");
  }

  @Test
  void aSpecificationAndItsRollbackReachEveryEngine() throws Exception {
    try (Probe pipe = Probe.pipe(List.of(c.address()))) {
      cluster.compose("Pipe");
      b.composer.load("later", TestCluster.specification("Absent"));
      TestCluster.eventually()
          .until(
              () ->
                  cluster.engines.stream()
                      .allMatch(it -> it.composer.status().waiting().isPresent()));
      c.composer.rollBack();
      TestCluster.eventually()
          .until(
              () ->
                  cluster.engines.stream()
                      .allMatch(it -> it.composer.status().waiting().isEmpty()));
      assertThat(cluster.engines.stream().map(SharedStateTest::idOfPipe).distinct()).hasSize(1);
    }
  }

  private static ModuleId idOfPipe(TestEngine engine) {
    return engine.network.loop().submit(engine.network::modules).join().stream()
        .filter(it -> it.name().equals("Pipe"))
        .findAny()
        .orElseThrow()
        .id();
  }

  @Test
  void theModuleAnnouncedLastIsAskedOnEveryEngine() throws Exception {
    try (Bridge one = bridge(left);
        Probe old = Probe.pipe(List.of(a.address()))) {
      cluster.compose("Pipe");
      cluster.connect(one, left);
      cluster.place(left, c);
      old.meet(left);
      try (Probe fresh = Probe.pipe(List.of(b.address()))) {
        fresh.settle(fresh.meet(left));
        one.inject(1, Probe.frame(80));
        assertThat(one.collect(1)).hasSize(1);
        assertThat(List.of(old.packets.get(), fresh.packets.get())).containsExactly(0, 1);
      }
    }
  }

  @Test
  void flowsAndInvariantsSpanTheEngines() throws Exception {
    try (Bridge one = bridge(left);
        Bridge two = bridge(right);
        Probe guard = Probe.guard(cluster.addresses());
        Probe router = new Probe(cluster.addresses(), "Router", List.of(), (sw, event) -> {})) {
      cluster.compose(Probe.GUARD, "<Module id='Router' proactive='true'/>");
      spread(one, two);
      router.meet(left).send(FlowMod.add(Match.parse("in_port=1"), 1, List.of(Action.output(3))));
      router.meet(right).send(FlowMod.add(Match.parse("in_port=3"), 1, Probe.TO_PORT_2));
      String from = "from %d/1 to %d/2 for tcp,tp_dst=".formatted(left.value(), right.value());
      b.monitor.load(
          "test",
          ("invariants 1\nisolate " + from + "22\nisolate " + from + "80\n").getBytes(UTF_8));

      for (TestEngine engine : cluster.engines) {
        TestCluster.eventually().untilAsserted(() -> assertSeesAll(engine));
      }
      List<Topology> seen = new CopyOnWriteArrayList<>();
      List<Registration> watching =
          cluster.engines.stream().map(it -> it.topology.watch(seen::add)).toList();
      cluster.moveOn(left);
      cluster.moveOn(right);
      for (TestEngine engine : cluster.engines) {
        TestCluster.eventually().untilAsserted(() -> assertSeesAll(engine));
      }
      watching.forEach(Registration::close);
      assertThat(seen).allMatch(this::isLinked);

      router.meet(right).send(FlowMod.delete(Match.ALL));
      TestCluster.eventually()
          .until(() -> a.monitor.verify().stream().allMatch(it -> it.violations().isEmpty()));
    }
  }

  private void assertSeesAll(TestEngine engine) {
    assertThat(engine.monitor.all(100).flows())
        .anyMatch(
            flow ->
                flow.in().equals(new SwitchPort(left, 1))
                    && flow.out().equals(Optional.of(new SwitchPort(right, 2)))
                    && flow.isSettled());
    assertThat(engine.monitor.verify())
        .extracting(it -> it.violations().isEmpty())
        .containsExactly(true, false);
  }

  @Test
  void anEndToEndRuleAddedOnAnyEngineCrossesTheSwitchesOfAll() throws Exception {
    try (Bridge one = bridge(left);
        Bridge two = bridge(right)) {
      cluster.compose(
          "<Module id='Paths' loaderIdentification='"
              + EndToEndRules.LOADER
              + "' proactive='true'/>");
      spread(one, two);
      c.rules.add(
          RuleText.parse(
              Map.of("name", "web", "from", left.value() + "/1", "to", right.value() + "/2"),
              Topology.EMPTY));
      TestCluster.eventually()
          .until(
              () -> b.rules.list().stream().map(RuleStatus::state).toList(),
              List.of(RuleStatus.State.INSTALLED)::equals);
      cluster.moveOn(right);
      one.inject(1, Probe.frame(80));
      assertThat(two.collect(1)).containsExactly(Egress.of(2, Probe.frame(80)));

      assertThat(b.rules.remove("web")).isTrue();
      assertThat(c.rules.list()).isEmpty();
    }
  }

  @Test
  void aPacketForAnotherEnginesSwitchSharesTheFateOfItsEvent() throws Exception {
    AtomicReference<Switch> exit = new AtomicReference<>();
    try (Bridge one = bridge(left);
        Bridge two = bridge(right);
        Probe shortcut =
            new Probe(
                cluster.addresses(),
                "Shortcut",
                List.of(),
                (sw, event) ->
                    exit.get()
                        .send(
                            new PacketOut(
                                PacketIn.NO_BUFFER,
                                Port.CONTROLLER,
                                Probe.TO_PORT_2,
                                event.packet().bytes())));
        Probe guard = Probe.guard(cluster.addresses())) {
      cluster.compose("Shortcut", Probe.GUARD);
      spread(one, two);
      exit.set(shortcut.meet(right));
      guard.settle(guard.meet(left));
      one.inject(1, Probe.frame(22));
      one.inject(1, Probe.frame(80));
      assertThat(two.collect(1)).containsExactly(Egress.of(2, Probe.frame(80)));
      assertThat(shortcut.packets).hasValue(2);
    }
  }

  private static byte[] arpRequest(int from, int target) {
    String headers =
        "eth_src=02:00:00:00:00:0%d,eth_dst=ff:ff:ff:ff:ff:ff,eth_type=0x806,arp_op=1,arp_sha=02:00:00:00:00:0%1$d,arp_spa=10.0.0.%1$d,arp_tpa=10.0.0.%d";
    return Packets.of(Match.parse(headers.formatted(from, target)).value(), new byte[0]).bytes();
  }

  @Test
  void labelsFromAModuleOnAThirdEngineCrossTheSwitchesOfTwo() throws Exception {
    try (Bridge one = bridge(left);
        Bridge two = bridge(right);
        Probe guard = Probe.guard(cluster.addresses());
        RunningApp labels = RunningApp.startWithTimers(c.address(), "Labels", MacLabels::new)) {
      cluster.compose(Probe.GUARD, "Labels");
      spread(one, two);
      Packet answer =
          TestCluster.eventually()
              .until(
                  () -> {
                    two.inject(2, arpRequest(2, 2));
                    one.inject(1, arpRequest(1, 2));
                    return one.collect().stream()
                        .map(it -> new Packet(it.frame(), it.port()))
                        .filter(
                            it ->
                                it.get(Field.ARP_OP) == 2
                                    && LabelAddress.path(it.get(Field.ARP_SHA)) != 0)
                        .findAny();
                  },
                  Optional::isPresent)
              .orElseThrow();
      Rewrite label = new Rewrite(List.of(Edit.set(Field.ETH_DST, answer.get(Field.ARP_SHA))));

      guard.settle(guard.meet(left));
      cluster.moveOn(right);
      for (int port : List.of(22, 80)) {
        one.inject(1, new Packet(Probe.frame(port), 1).rewritten(label).bytes());
      }
      List<Egress> delivered = new ArrayList<>();
      TestCluster.eventually()
          .until(
              () ->
                  delivered.addAll(two.collect())
                      && delivered.contains(Egress.of(2, Probe.frame(80))));
      assertThat(delivered).doesNotContain(Egress.of(2, Probe.frame(22)));
    }
  }

  @Test
  void theRecordsOfEarlierOwnersAreRemoved() throws Exception {
    try (Bridge one = bridge(left);
        Probe pipe = Probe.pipe(cluster.addresses())) {
      cluster.compose("Pipe");
      cluster.connect(one, left);
      pipe.settle(pipe.meet(left));
      Set<String> before = a.cluster.board("tables").readAll().join().keySet();
      pipe.meet(left).send(FlowMod.add(Probe.toPort(80), 1, List.of()));
      Set<String> added =
          TestCluster.eventually()
              .until(
                  () ->
                      Sets.difference(a.cluster.board("tables").readAll().join().keySet(), before),
                  keys -> !keys.isEmpty());
      cluster.moveOn(left);
      TestCluster.eventually().until(() -> a.cluster.board("tables").read(added).join().isEmpty());
    }
  }

  @Test
  void aLedgerTakesOneOfTwoRivalChanges() {
    String key = "any/text ..";
    Map<String, Optional<Integer>> heard = new ConcurrentHashMap<>();
    try (Registration watching =
        c.cluster
            .ledger("test")
            .watch((changed, entry) -> heard.put(changed, entry.map(Ledger.Entry::version)))) {
      assertThat(a.cluster.ledger("test").replace(key, Ledger.ABSENT, new byte[] {1}).join())
          .isTrue();
      assertThat(b.cluster.ledger("test").replace(key, Ledger.ABSENT, new byte[] {2}).join())
          .isFalse();
      assertThat(b.cluster.ledger("test").replace(key, 0, new byte[] {3}).join()).isTrue();
      assertThat(a.cluster.ledger("test").remove(key, 0).join()).isFalse();
      assertThat(c.cluster.ledger("test").read(key).join().orElseThrow().value())
          .containsExactly(3);
      TestCluster.eventually().until(() -> Optional.of(1).equals(heard.get(key)));
      assertThat(a.cluster.ledger("test").remove(key, 1).join()).isTrue();
      TestCluster.eventually().until(() -> heard.get(key).isEmpty());
    }
  }

  @Test
  void aBoardTellsOfWhatWasThereAndOfChanges() {
    Map<String, Optional<Byte>> heard = new ConcurrentHashMap<>();
    a.cluster.board("test").write(Map.of("early", new byte[] {1})).join();
    try (Registration watching =
        c.cluster.board("test").watch((key, value) -> heard.put(key, value.map(it -> it[0])))) {
      TestCluster.eventually().until(() -> heard.containsKey("early"));
      assertThat(b.cluster.board("test").replace("early", new byte[] {2}, new byte[] {3}).join())
          .isFalse();
      assertThat(b.cluster.board("test").replace("late", null, new byte[] {4}).join()).isTrue();
      b.cluster.board("test").remove(Set.of("early")).join();
      TestCluster.eventually()
          .until(
              () -> heard.equals(Map.of("early", Optional.empty(), "late", Optional.of((byte) 4))));
    }
  }
}
