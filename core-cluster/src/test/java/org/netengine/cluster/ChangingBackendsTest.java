package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Metronome;
import org.netengine.testing.NumberedFrames;
import org.netengine.testing.Sequence;

/** A bystander's backend comes or goes while a switch moves from a to b, under traffic. */
class ChangingBackendsTest {
  private static final String BYSTANDER = "Bystander";

  /** The messages between engines and switch, in order, up to the one that a phase waits for. */
  enum Phase {
    PREPARING(Kind.SET_ASYNC),
    MARKING(Kind.FLOW_MOD),
    COMMITTING(Kind.FLOW_REMOVED, Kind.BARRIER_REQUEST);

    final List<Kind> signs;

    Phase(Kind... signs) {
      this.signs = List.of(signs);
    }
  }

  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private TestCluster cluster;
  private TestEngine source;
  private DatapathId id;
  private Witness witness;
  private Probe pipe;
  private NumberedFrames frames;
  private Metronome packets;

  @BeforeEach
  void startTraffic() throws Exception {
    cluster = TestCluster.get();
    source = cluster.engines.get(0);
    id = cluster.newDatapath();
    Bridge bridge = keep(cluster.ovs.addBridge(id.value(), 2, "OpenFlow13"));
    pipe = keep(Probe.pipe(cluster.addresses()));
    cluster.compose("Pipe");
    witness =
        keep(new Witness(bridge, cluster.engines.stream().map(TestEngine::switchPort).toList()));
    pipe.settle(pipe.meet(id));
    cluster.awaitConnections(id);
    cluster.place(id, source);
    witness.awaitRoles();
    frames = new NumberedFrames(bridge, Probe.frame(80));
    packets = keep(new Metronome(500, frames::sendIfRoom));
  }

  private synchronized <T extends AutoCloseable> T keep(T part) {
    parts.push(part);
    return part;
  }

  @AfterEach
  synchronized void stop() throws Exception {
    while (!parts.isEmpty()) {
      parts.pop().close();
    }
  }

  private Probe attachBystander(List<TestEngine> engines) {
    List<CoreAddress> addresses = engines.stream().map(TestEngine::address).toList();
    Probe bystander = keep(new Probe(addresses, BYSTANDER, List.of(), (sw, event) -> {}));
    TestCluster.eventually().until(() -> withBystander().toList().equals(engines));
    return bystander;
  }

  private void detach(Probe bystander) {
    bystander.close();
    TestCluster.eventually().until(() -> withBystander().findAny().isEmpty());
  }

  private Stream<TestEngine> withBystander() {
    return cluster.engines.stream().filter(it -> it.modules().contains(BYSTANDER));
  }

  private CompletableFuture<ClusterControl.Migration> migrate() {
    return source.control.migrate(id, "b", Optional.empty());
  }

  /** The phase lasts until the change is over, since its message is held back. */
  private void migrateWith(Phase phase, Runnable change) {
    Deque<Kind> signs = new ArrayDeque<>(phase.signs);
    CompletableFuture<Void> changed = new CompletableFuture<>();
    witness.onMessage =
        (engine, message) -> {
          boolean due;
          synchronized (signs) {
            due = Kind.of(message) == signs.peek() && signs.pop() != null && signs.isEmpty();
          }
          if (due) {
            change.run();
            changed.complete(null);
          }
        };
    assertLossless(migrate());
    assertThat(changed).isCompleted();
  }

  private void assertLossless(CompletableFuture<ClusterControl.Migration> migration) {
    assertThat(migration.join().to()).isEqualTo("b");
    TestCluster.awaitFlow(frames);
    packets.close();
    TestCluster.eventually()
        .untilAsserted(
            () -> assertThat(frames.sequence().tally()).matches(Sequence.Tally::isWhole));
    assertThat(List.of(pipe.ups.get(), pipe.downs.get())).containsExactly(1, 0);
    witness.assertOneCommander();
  }

  @ParameterizedTest
  @EnumSource
  void oneThatGoesCostsNothing(Phase phase) {
    Probe bystander = attachBystander(cluster.engines);
    migrateWith(phase, () -> detach(bystander));
  }

  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING"})
  void oneThatComesBeforeTheCommitCostsNothing(Phase phase) {
    migrateWith(phase, () -> attachBystander(cluster.engines));
  }

  @Test
  void theSourceMayHearLaterThanTheTargetThatOneHasGone() {
    Probe bystander = attachBystander(List.of(source, cluster.engines.get(2)));
    CompletableFuture<ClusterControl.Migration> migration = migrate();
    TestCluster.awaitFlow(frames);
    detach(bystander);
    assertLossless(migration);
  }
}
