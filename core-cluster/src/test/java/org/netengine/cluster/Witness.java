package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.testing.Bridge;
import org.netengine.testing.Wiretap;

/** Sits between a switch and each engine, and notes who commands it. */
final class Witness implements AutoCloseable {
  private static final int MASTER = 2;
  private static final int SLAVE = 3;
  private static final int IS_SLAVE = 1 << 16 | 10;

  private final List<Wiretap> taps = new ArrayList<>();
  private final List<Long> epochs = new ArrayList<>();

  /** The role that each engine last asked for. */
  private final Map<Integer, Integer> roles = new HashMap<>();

  /** The engines whose request for a role has yet to be followed by its SET_ASYNC. */
  private final Set<Integer> changing = new HashSet<>();

  private int master = -1;
  private int unrefused;
  volatile BiConsumer<Integer, byte[]> onMessage = (engine, message) -> {};

  Witness(Bridge bridge, List<InetSocketAddress> engines) throws IOException {
    for (InetSocketAddress address : engines) {
      int engine = taps.size();
      taps.add(
          new Wiretap(
              address,
              Wiretap.Cutter.OPENFLOW,
              (toEngine, message) -> {
                // Read first, so that a listener set after awaitRoles sees nothing from before.
                BiConsumer<Integer, byte[]> listener = onMessage;
                note(engine, message);
                listener.accept(engine, message);
              }));
    }
    bridge.setControllers(taps.stream().map(tap -> "tcp:127.0.0.1:" + tap.port()).toList());
  }

  private synchronized void note(int engine, byte[] message) {
    switch (Kind.of(message)) {
      case ROLE_REQUEST -> {
        Reader in = Reader.body(message);
        int role = in.u32();
        roles.put(engine, role);
        changing.add(engine);
        if (role == MASTER) {
          master = engine;
          epochs.add(in.skip(4).u64());
        }
      }
      case SET_ASYNC -> changing.remove(engine);
      case FLOW_MOD, PACKET_OUT, GROUP_MOD -> unrefused += engine == master ? 0 : 1;
      case ERROR -> unrefused -= Reader.body(message).u32() == IS_SLAVE ? 1 : 0;
      default -> {}
    }
  }

  synchronized int master() {
    return master;
  }

  /** Waits until the last messages of an earlier change of owner have passed. */
  void awaitRoles() {
    TestCluster.eventually().until(this::hasOneMasterAndSlaves);
  }

  private synchronized boolean hasOneMasterAndSlaves() {
    return changing.isEmpty()
        && IntStream.range(0, taps.size())
            .allMatch(it -> roles.getOrDefault(it, 0) == (it == master ? MASTER : SLAVE));
  }

  void cut(int engine) {
    taps.get(engine).cut();
  }

  /**
   * An engine that is frozen between its last look at the lease and its socket is left to the
   * switch to refuse.
   */
  void assertOneCommander() {
    // Its refusal may still be on the way.
    TestCluster.eventually().untilAsserted(this::assertNoneWasTaken);
  }

  private synchronized void assertNoneWasTaken() {
    assertThat(unrefused)
        .as("commands that the switch took from an engine that was not its master")
        .isZero();
    assertThat(epochs).isNotEmpty().isSorted().doesNotHaveDuplicates();
  }

  @Override
  public void close() throws IOException {
    for (Wiretap tap : taps) {
      tap.close();
    }
  }
}
