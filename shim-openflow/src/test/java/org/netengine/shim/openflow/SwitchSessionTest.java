package org.netengine.shim.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.embedded.EmbeddedChannel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.client.ShimClient;

/** A session on a clock that the test moves. */
class SwitchSessionTest {
  private final EmbeddedChannel channel = new EmbeddedChannel(false, false);
  private final List<String> overflows = new ArrayList<>();
  private final CoreUplink unstarted =
      new CoreUplink(
          listener ->
              new ShimClient(CoreAddress.withOffset("127.0.0.1", 0), "test", List.of(), listener),
          new SendBudget(10 << 20),
          overflows::add);

  static byte[] features(long datapath) {
    byte[] body = ByteBuffer.allocate(24).putLong(datapath).array();
    return Header.message(Version.OF_13, Kind.FEATURES_REPLY, SwitchSession.XID, body);
  }

  static byte[] handshake(long datapath) {
    return ByteBuffer.allocate(40)
        .put(Header.message(Version.OF_13, Kind.HELLO, 0))
        .put(features(datapath))
        .array();
  }

  @BeforeEach
  void connect() throws Exception {
    channel.freezeTime();
    channel.pipeline().addLast(new MessageSplitter(), new SwitchSession(channel, unstarted));
    channel.register();
  }

  private void receive(byte[] bytes) {
    channel.writeInbound(Unpooled.wrappedBuffer(bytes));
  }

  private List<byte[]> sent() {
    return Stream.generate(channel::<ByteBuf>readOutbound)
        .takeWhile(Objects::nonNull)
        .map(ByteBufUtil::getBytes)
        .toList();
  }

  private void tick(int times) {
    for (int i = 0; i < times; i++) {
      channel.advanceTimeBy(SwitchSession.TICK_SECONDS, TimeUnit.SECONDS);
      channel.runPendingTasks();
    }
  }

  @Test
  void anEchoIsAnsweredEvenIfItComesByteByByte() {
    receive(handshake(1));
    assertThat(sent()).extracting(Kind::of).containsExactly(Kind.HELLO, Kind.FEATURES_REQUEST);
    for (byte next : Header.message(Version.OF_13, Kind.ECHO_REQUEST, 5, (byte) 9)) {
      receive(new byte[] {next});
    }
    assertThat(sent()).containsExactly(Header.message(Version.OF_13, Kind.ECHO_REPLY, 5, (byte) 9));
  }

  @Test
  void aQuietSwitchStaysForAsLongAsItAnswersEchoes() {
    receive(handshake(1));
    for (int round = 0; round < 3; round++) {
      tick(3);
      assertThat(sent()).extracting(Kind::of).endsWith(Kind.ECHO_REQUEST);
      receive(Header.message(Version.OF_13, Kind.ECHO_REPLY, SwitchSession.XID));
    }
    assertThat(channel.isActive()).isTrue();
    tick(4);
    assertThat(channel.isActive()).isFalse();
  }

  @Test
  void aConnectionThatNeverFinishesItsHandshakeIsClosed() {
    tick(4);
    assertThat(channel.isActive()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0400000400000000", // a length shorter than the header
        "0405000800000000", // no HELLO
        "04000008000000000102000800000000", // a change of version
        "0400000800000000040600087fffffff" // empty features
      })
  void aBrokenStreamIsClosed(String hex) {
    receive(HexFormat.of().parseHex(hex));
    assertThat(channel.isActive()).isFalse();
  }

  /** A switch that leaves so many kilobytes unread. */
  private EmbeddedChannel deafSwitch(int kilobytes) throws Exception {
    EmbeddedChannel deaf = new EmbeddedChannel(false, false);
    deaf.config().setWriteBufferWaterMark(new WriteBufferWaterMark(4 << 20, 8 << 20));
    SwitchSession session = new SwitchSession(deaf, unstarted);
    deaf.pipeline()
        .addLast(
            new ChannelOutboundHandlerAdapter() {
              @Override
              public void flush(ChannelHandlerContext context) {}
            },
            session);
    deaf.register();
    for (int i = 0; i < kilobytes; i++) {
      session.send(new byte[1024]);
    }
    return deaf;
  }

  @Test
  void aSwitchThatReadsNothingIsDisconnectedAndReportedOnce() throws Exception {
    EmbeddedChannel deaf = deafSwitch(20_000);
    deaf.runPendingTasks();
    assertThat(deaf.isActive()).isFalse();
    assertThat(overflows).hasSize(1);
  }

  @Test
  void whenAllTogetherLeaveTooMuchUnreadOnlyTheSlowestIsDisconnected() throws Exception {
    List<EmbeddedChannel> switches = List.of(deafSwitch(3000), deafSwitch(5000), deafSwitch(3000));
    switches.forEach(EmbeddedChannel::runPendingTasks);
    assertThat(switches).extracting(EmbeddedChannel::isActive).containsExactly(true, false, true);
    assertThat(overflows).singleElement().asString().contains("the most of the 10 MiB");
  }
}
