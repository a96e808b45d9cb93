package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.testing.Bridge;
import org.netengine.testing.Wiretap;

/** Sits between a switch and each engine, and notes who commands it. */
final class Witness implements AutoCloseable {
  private static final int MASTER = 2;
  private static final int IS_SLAVE = 1 << 16 | 10;

  private final List<Wiretap> taps = new ArrayList<>();
  private final List<Long> epochs = new ArrayList<>();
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
                note(engine, message);
                onMessage.accept(engine, message);
              }));
    }
    bridge.setControllers(taps.stream().map(tap -> "tcp:127.0.0.1:" + tap.port()).toList());
  }

  private synchronized void note(int engine, byte[] message) {
    switch (Kind.of(message)) {
      case ROLE_REQUEST -> {
        Reader in = Reader.body(message);
        if (in.u32() == MASTER) {
          master = engine;
          epochs.add(in.skip(4).u64());
        }
      }
      case FLOW_MOD, PACKET_OUT, GROUP_MOD -> unrefused += engine == master ? 0 : 1;
      case ERROR -> unrefused -= Reader.body(message).u32() == IS_SLAVE ? 1 : 0;
      default -> {}
    }
  }

  synchronized int master() {
    return master;
  }

  void cut(int engine) {
    taps.get(engine).cut();
  }

  /**
   * An engine that is frozen between its last look at the lease and its socket is left to the
   * switch to refuse.
   */
  synchronized void assertOneCommander() {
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
