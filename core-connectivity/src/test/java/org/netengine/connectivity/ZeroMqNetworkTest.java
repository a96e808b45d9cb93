package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.SwitchLink;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;
import org.netengine.testing.FreePort;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** The socket and the loop, with real peers. */
class ZeroMqNetworkTest {
  private static final DatapathId SWITCH = new DatapathId(1);

  private final CoreAddress address = new CoreAddress("127.0.0.1", FreePort.find());
  private final Recorder listener = new Recorder();

  @AutoClose private final ZeroMqNetwork network = start();
  @AutoClose private final ZContext zeroMq = new ZContext();

  private ZeroMqNetwork start() {
    ZeroMqNetwork started =
        new ZeroMqNetwork(address.host(), address.port() - CoreAddress.DEFAULT_PORT);
    started.start();
    return started;
  }

  private ZMQ.Socket dealer(String identity) {
    ZMQ.Socket socket = zeroMq.createSocket(SocketType.DEALER);
    socket.setIdentity(identity.getBytes(UTF_8));
    socket.setReceiveTimeOut(20_000);
    socket.setHandshakeIvl(1000);
    socket.connect(address.toString());
    return socket;
  }

  private void expect(String... news) throws InterruptedException {
    for (String expected : news) {
      assertThat(listener.news.poll(20, TimeUnit.SECONDS)).isEqualTo(expected);
    }
  }

  private static byte[] fromSwitch(Kind kind) {
    return Messages.openFlow(0, ModuleId.NONE, SWITCH, Bench.openFlow(kind, 0)).encode();
  }

  @Test
  void aLegacyShimIsGreetedUnaskedAndTakesItsSwitchesWhenItCloses() throws Exception {
    network.serve(listener);
    ZMQ.Socket shim = dealer("shim");
    assertThat(Message.decode(shim.recv()).type()).isEqualTo(MessageType.HELLO);
    shim.send("no message");
    shim.sendMore("");
    shim.send(fromSwitch(Kind.FEATURES_REPLY));
    expect("+switch 1");
    shim.close();
    expect("-switch 1");
    assertThat(network.incidents().counts()).isEqualTo(Map.of("malformed_message", 1L));
  }

  @Test
  void ourBackendSurvivesARestartOfTheCore() throws Exception {
    try (BackendClient client =
        new BackendClient(address, "backend-test", Bench.OF_13, (to, message) -> {})) {
      client.addModule("Nat", (module, message) -> module.fence(message.nxid()));
      client.start();
      network.serve(listener);
      expect("+module Nat");
      network.close();

      try (ZeroMqNetwork restarted = start()) {
        restarted.serve(listener);
        expect("+module Nat");
        restarted
            .loop()
            .submit(
                Executors.callable(() -> listener.modules.get("Nat").send(1, SWITCH, new byte[8])));
        expect("FENCE from Nat");
        client.close();
        expect("-module Nat");
      }
    }
  }

  @Test
  void aPeerThatReadsNothingIsCountedAndDisconnected() throws Exception {
    network.serve(listener);
    dealer("shim-deaf").send(fromSwitch(Kind.FEATURES_REPLY));
    expect("+switch 1");
    SwitchLink link = listener.switches.get(1L);
    Runnable burst = () -> IntStream.range(0, 10_000).forEach(i -> link.send(new byte[100]));
    while (listener.news.isEmpty()) {
      network.loop().submit(Executors.callable(burst)).join();
    }
    expect("-switch 1");
    await().until(() -> network.incidents().counts().containsKey("send_overflow"));
  }

  private void send(SwitchLink link, int messages) {
    Runnable burst = () -> IntStream.range(0, messages).forEach(i -> link.send(new byte[60_000]));
    network.loop().submit(Executors.callable(burst)).join();
  }

  @Test
  void aPeerIsCutOffByBytesAndIsBackOnceItReadsAndSpeaks() throws Exception {
    network.serve(listener);
    ZMQ.Socket shim = zeroMq.createSocket(SocketType.DEALER);
    shim.setIdentity("shim-slow".getBytes(UTF_8));
    shim.setRcvHWM(1);
    shim.setHandshakeIvl(1000);
    shim.setReceiveTimeOut(20_000);
    shim.connect(address.toString());
    shim.send(fromSwitch(Kind.FEATURES_REPLY));
    expect("+switch 1");

    send(listener.switches.get(1L), 500);
    for (int read = 0; read < 500; ) {
      read += Message.decode(shim.recv()).type() == MessageType.OPENFLOW ? 1 : 0;
    }
    assertThat(network.incidents().counts()).isEmpty();

    send(listener.switches.get(1L), 2000);
    expect("-switch 1");
    assertThat(network.incidents().counts()).isEqualTo(Map.of("send_overflow", 1L));

    await()
        .pollInSameThread()
        .until(
            () -> {
              while (shim.recv(ZMQ.DONTWAIT) != null) {
                shim.send(Messages.heartbeat(ModuleId.NONE).encode());
              }
              shim.send(fromSwitch(Kind.FEATURES_REPLY));
              return !listener.news.isEmpty();
            });
    expect("+switch 1");
  }

  @Test
  void whatThrowsOnTheLoopDisturbsNothingElse() throws Exception {
    network.serve(
        new Recorder() {
          @Override
          public void switchConnected(SwitchLink link) {
            throw new StackOverflowError();
          }

          @Override
          public void fromSwitch(SwitchLink link, byte[] openFlow) {
            listener.fromSwitch(link, openFlow);
          }
        });
    EventLoop loop = network.loop();
    assertThatThrownBy(loop.submit(() -> List.of().get(0))::join)
        .hasCauseInstanceOf(IndexOutOfBoundsException.class);
    loop.submit(
        () -> {
          loop.schedule(Duration.ofMillis(2), () -> listener.news.add("timer"));
          loop.schedule(Duration.ofMillis(1), () -> listener.news.add("closed timer")).close();
          return loop.schedule(Duration.ZERO, () -> List.of().get(0));
        });
    expect("timer");

    ZMQ.Socket shim = dealer("shim");
    shim.send(fromSwitch(Kind.FEATURES_REPLY));
    shim.send(fromSwitch(Kind.PACKET_IN));
    expect("PACKET_IN from 1");
    assertThat(network.incidents().counts()).isEqualTo(Map.of("internal_error", 3L));
  }

  @Test
  void thereIsOneListenerAtATimeAndOneEngineOnAPort() {
    Registration first = network.serve(listener);
    assertThatThrownBy(() -> network.serve(listener)).hasMessageContaining("has a listener");
    first.close();
    network.serve(listener);
    try (ZeroMqNetwork second = start()) {
      assertThatThrownBy(() -> second.serve(listener))
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContainingAll(address.toString(), "in use");
    }
  }

  @Test
  @Timeout(60)
  void everyTaskWakesTheLoopUntilItStops() {
    for (int i = 0; i < 20_000; i++) {
      int expected = i;
      assertThat(network.loop().submit(() -> expected).join()).isEqualTo(expected);
    }
    network.close();
    assertThat(network.loop().submit(() -> 0)).isCompletedExceptionally();
  }

  @Test
  void aPeerCannotSpeakForALocalShimByTakingItsName() throws Exception {
    network.serve(listener);
    ShimLink local =
        network.localShim(
            "built-in",
            new ShimListener() {
              @Override
              public void attached() {}

              @Override
              public void toSwitch(Message message) {}
            });
    local.start();
    local.switchUp(SWITCH, Bench.openFlow(Kind.FEATURES_REPLY, 0));
    expect("+switch 1");

    dealer("shim-built-in").send(fromSwitch(Kind.PACKET_IN));
    await().until(() -> network.incidents().counts().containsKey(IncidentKinds.FOREIGN_SWITCH));
    local.close();

    expect("-switch 1");
  }
}
