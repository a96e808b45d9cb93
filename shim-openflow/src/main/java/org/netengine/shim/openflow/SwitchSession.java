package org.netengine.shim.openflow;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Hello;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Protocol;
import org.netengine.netip.QueueLimits;

/**
 * One switch's connection: the handshake, the keep-alive, and everything else to the core. Only
 * {@link #send}, {@link #introduce}, {@link #unsentBytes} and {@link #cutOff} may be called off
 * Netty's thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
final class SwitchSession extends SimpleChannelInboundHandler<byte[]> {
  /** Marks the answers that are for the shim itself. The core uses no XID this high. */
  static final int XID = 0x7FFFFFFF;

  static final int TICK_SECONDS = 5;

  /** A switch has this many ticks to finish its handshake, or to break a silence. */
  private static final int MAX_TICKS = 3;

  private static final int RIVAL_SECONDS = 2;
  private static final int FEATURES_LENGTH = 32;
  private static final int AUXILIARY_ID = 21;

  private final Channel channel;
  private final CoreUplink uplink;
  private final AtomicBoolean cutOff = new AtomicBoolean();
  private @Nullable Version version;
  private @Nullable DatapathId datapath;
  private long messagesHeard;
  private int quietTicks;
  private boolean dropped;

  SwitchSession(Channel channel, CoreUplink uplink) {
    this.channel = channel;
    this.uplink = uplink;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    uplink.budget().add(this);
    send(Hello.offering(Set.of(Version.values())));
    Future<?> ticks =
        channel
            .eventLoop()
            .scheduleWithFixedDelay(this::tick, TICK_SECONDS, TICK_SECONDS, TimeUnit.SECONDS);
    channel.closeFuture().addListener(closed -> ticks.cancel(false));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, byte[] message) {
    messagesHeard++;
    if (dropped) {
      return;
    }
    if (version == null) {
      negotiate(message);
    } else if (message[0] != version.wire()) {
      drop("it agreed on OpenFlow " + version + ", but sent version byte " + (message[0] & 0xFF));
    } else {
      dispatch(version, message);
    }
  }

  private void negotiate(byte[] hello) {
    if (Kind.of(hello) != Kind.HELLO) {
      drop("it did not begin with an OpenFlow HELLO");
      return;
    }
    version = Hello.agree(hello).orElse(null);
    if (version == null) {
      send(Hello.refusal(hello));
      drop("it offers " + Protocol.openFlow(hello[0] & 0xFF) + ", and " + Hello.SUPPORTED);
    } else {
      request(Kind.FEATURES_REQUEST);
    }
  }

  private void dispatch(Version agreed, byte[] message) {
    Kind kind = Kind.of(message);
    boolean ours = Header.xid(message) == XID;
    if (kind == Kind.ECHO_REQUEST) {
      send(Header.message(agreed, Kind.ECHO_REPLY, Header.xid(message), Header.body(message)));
    } else if (ours && kind == Kind.FEATURES_REPLY) {
      identify(message);
    } else if (datapath != null && !(ours && kind == Kind.ECHO_REPLY)) {
      uplink.send(datapath, message);
      pauseIfCongested();
    }
    if (datapath != null) {
      quietTicks = 0;
    }
  }

  private void identify(byte[] features) {
    if (features.length < FEATURES_LENGTH) {
      drop("its FEATURES_REPLY has only " + features.length + " bytes");
      return;
    }
    if (version != Version.OF_10 && features[AUXILIARY_ID] != 0) {
      drop("auxiliary connections are not supported");
      return;
    }
    DatapathId claimed = new DatapathId(ByteBuffer.wrap(features).getLong(Header.LENGTH));
    if (datapath != null && !datapath.equals(claimed)) {
      drop("its datapath id changed to " + claimed);
      return;
    }
    SwitchSession holder = uplink.claim(claimed, this);
    if (holder.equals(this)) {
      datapath = claimed;
      uplink.switchUp(claimed, features);
    } else {
      challenge(holder, claimed);
    }
  }

  /** The holder is this switch's dead connection, or another switch. An echo tells which. */
  private void challenge(SwitchSession holder, DatapathId claimed) {
    long heardBefore = holder.messagesHeard;
    holder.request(Kind.ECHO_REQUEST);
    Runnable verdict =
        () -> {
          if (holder.channel.isActive()
              && (holder.messagesHeard != heardBefore || holder.isPaused())) {
            drop(
                "its datapath id "
                    + claimed
                    + " is in use by the switch at "
                    + holder.channel.remoteAddress());
          } else {
            holder.drop("the switch has connected anew");
            request(Kind.FEATURES_REQUEST);
          }
        };
    channel.eventLoop().schedule(verdict, RIVAL_SECONDS, TimeUnit.SECONDS);
  }

  /**
   * Tells a new core of the switch. It asks again, since OpenFlow 1.0's features list the ports.
   */
  void introduce() {
    channel.eventLoop().execute(() -> request(Kind.FEATURES_REQUEST));
  }

  private void pauseIfCongested() {
    if (!isPaused() && uplink.isCongested()) {
      channel.config().setAutoRead(false);
      uplink.whenDrained(() -> channel.config().setAutoRead(true));
    }
  }

  private boolean isPaused() {
    return !channel.config().isAutoRead();
  }

  private void tick() {
    quietTicks = isPaused() ? 0 : quietTicks + 1;
    if (quietTicks > MAX_TICKS) {
      drop(
          (datapath == null ? "it finished no handshake in " : "it was silent for ")
              + MAX_TICKS * TICK_SECONDS
              + " s");
    } else if (quietTicks > 1 || isPaused()) {
      // A paused switch gets no answers to its own echoes, and must not think us dead.
      request(Kind.ECHO_REQUEST);
    }
  }

  private void request(Kind kind) {
    if (version != null) {
      send(Header.message(version, kind, XID));
    }
  }

  void send(byte[] message) {
    if (cutOff.get()) {
      return;
    }
    channel.writeAndFlush(Unpooled.wrappedBuffer(message), channel.voidPromise());
    if (channel.isActive() && !channel.isWritable()) {
      cutOff("it left " + QueueLimits.describe(QueueLimits.PER_PEER) + " unread");
    }
    uplink.budget().noteSent(message);
  }

  long unsentBytes() {
    return cutOff.get() || !channel.isActive()
        ? 0
        : channel.config().getWriteBufferHighWaterMark() - channel.bytesBeforeUnwritable();
  }

  /** Sends no more, from this moment, and disconnects a switch that does not read. */
  void cutOff(String cause) {
    if (!cutOff.getAndSet(true)) {
      uplink.overflowed("the switch at " + channel.remoteAddress() + " is disconnected: " + cause);
      channel.eventLoop().execute(() -> drop(cause));
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    drop(Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
  }

  private void drop(String cause) {
    if (!dropped && channel.isActive()) {
      dropped = true;
      uplink.complain("Disconnecting the switch at " + channel.remoteAddress() + ": " + cause);
      channel.close();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    uplink.budget().remove(this);
    if (datapath != null) {
      uplink.switchDown(datapath);
    }
  }
}
