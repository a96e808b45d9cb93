package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Sighting;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.ClientKey;
import org.netengine.netip.access.Guard;
import org.netengine.netip.access.KeyFolder;
import org.netengine.netip.access.Keyring;
import org.netengine.netip.access.Permit;
import org.netengine.testing.FreePort;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

class MessageFeedTest {
  private static final DatapathId SWITCH = new DatapathId(1);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final int corePort = FreePort.find();
  private final int feedPort = FreePort.find();
  private final Recorder listener = new Recorder();

  @AutoClose private final ZContext zeroMq = new ZContext();

  @AutoClose
  private final ZeroMqNetwork network =
      new ZeroMqNetwork("127.0.0.1", corePort - CoreAddress.DEFAULT_PORT);

  @AutoClose private MessageFeed feed;

  private void open(Access access) throws IOException {
    network.start();
    network.serve(listener);
    feed = new MessageFeed(network, "127.0.0.1", feedPort - Sighting.FEED_PORT, access);
  }

  private ZMQ.Socket connect(SocketType type, int port, Consumer<ZMQ.Socket> prepare) {
    ZMQ.Socket socket = zeroMq.createSocket(type);
    socket.setReceiveTimeOut(20_000);
    socket.setHandshakeIvl(1500);
    prepare.accept(socket);
    socket.connect("tcp://127.0.0.1:" + port);
    return socket;
  }

  private ZMQ.Socket subscribe(Consumer<ZMQ.Socket> prepare) {
    return connect(SocketType.SUB, feedPort, prepare.andThen(socket -> socket.subscribe("*")));
  }

  /**
   * A SUB repeats its subscription on a new connection only when its owner next calls it, and
   * JeroMQ 0.6 needs a second connection now and then.
   */
  private void awaitSubscription(ZMQ.Socket subscriber) {
    await()
        .pollInSameThread()
        .atMost(PATIENCE)
        .until(
            () -> {
              subscriber.getEvents();
              return network.tap().isWatched();
            });
  }

  private ZMQ.Socket peer(String identity) {
    return connect(
        SocketType.DEALER, corePort, socket -> socket.setIdentity(identity.getBytes(UTF_8)));
  }

  private static String next(ZMQ.Socket subscriber) throws MalformedMessageException {
    return subscriber.recvStr()
        + " "
        + subscriber.recvStr()
        + " "
        + Message.decode(subscriber.recv()).type();
  }

  @Test
  void eachMessageComesWithItsDirectionAndPeerWhileSomebodySubscribes() throws Exception {
    open(Access.OPEN);
    assertThat(network.tap().isWatched()).isFalse();
    ZMQ.Socket subscriber = subscribe(socket -> {});
    awaitSubscription(subscriber);

    peer("backend-a").send(Messages.announcement(ModuleId.NONE, "backend-a").encode());
    assertThat(next(subscriber)).isEqualTo("* 0_backend-a MODULE_ANN");
    assertThat(next(subscriber)).isEqualTo("* 2_backend-a MODULE_ACK");
    peer("shim-b").send(Messages.hello(ModuleId.NONE, List.of()).encode());
    assertThat(next(subscriber)).isEqualTo("* 1_shim-b HELLO");
    assertThat(next(subscriber)).isEqualTo("* 3_shim-b HELLO");

    subscriber.close();
    await().until(() -> !network.tap().isWatched());
  }

  @Test
  void aSubscriberThatNeverReadsHoldsUpNoMessage() throws Exception {
    open(Access.OPEN);
    awaitSubscription(subscribe(socket -> socket.setRcvHWM(1)));
    ZMQ.Socket shim = peer("shim-b");
    shim.send(
        Messages.openFlow(0, ModuleId.NONE, SWITCH, Bench.openFlow(Kind.FEATURES_REPLY, 0))
            .encode());

    byte[] event = Header.message(Version.OF_13, Kind.PACKET_IN, 0, new byte[1500]);
    for (int i = 0; i < 50_000; i++) {
      shim.send(Messages.openFlow(0, ModuleId.NONE, SWITCH, event).encode());
    }

    await().atMost(PATIENCE).until(() -> listener.news.size() == 50_001);
  }

  @Test
  void withKeysOnlyAManagerMaySubscribe(@TempDir Path folder) throws Exception {
    KeyFolder keys = new KeyFolder(folder);
    keys.create();
    ClientKey shim = ClientKey.read(keys.addClient("shim", Permit.Role.SHIM, Set.of()));
    ClientKey manager = ClientKey.read(keys.addClient("manager", Permit.Role.MANAGEMENT, Set.of()));
    open(Keyring.configured("127.0.0.1", folder.toString(), false));

    List<ZMQ.Socket> refused = List.of(subscribe(socket -> {}), subscribe(shim::applyTo));
    await()
        .atMost(PATIENCE)
        .until(() -> network.incidents().counts().containsKey(Guard.WRONG_ROLE));
    assertThat(network.tap().isWatched()).isFalse();

    refused.forEach(ZMQ.Socket::close);
    awaitSubscription(subscribe(manager::applyTo));
  }
}
