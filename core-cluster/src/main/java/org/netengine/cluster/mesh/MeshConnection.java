package org.netengine.cluster.mesh;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.timeout.IdleState;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;

/**
 * One connection between two engines. A frame is a length u32, a topic after its length u8, and a
 * message. Each end begins with a greeting: a format u8 (1), the cluster's secret, its own name and
 * term, and the term that it takes the other to have. After that, an empty topic is a sign of life.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write ends in a closed channel.
final class MeshConnection extends SimpleChannelInboundHandler<ByteBuf> {
  private static final int FORMAT = 1;
  private static final int MAX_GREETING = 1024;
  private static final int MAX_TOPIC = 255;
  private static final int WRITES_PER_FLUSH = 256;
  private static final int PINGS_IN_A_SILENCE = 4;
  private static final String FRAMES = "frames";

  private final Mesh mesh;

  /** Null at the end that was dialled. */
  private final @Nullable EngineId dialled;

  private @Nullable MeshPeer peer;

  private MeshConnection(Mesh mesh, @Nullable EngineId dialled) {
    this.mesh = mesh;
    this.dialled = dialled;
  }

  static ChannelInitializer<Channel> initializer(Mesh mesh, @Nullable EngineId dialled) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        channel
            .config()
            .setWriteBufferWaterMark(
                new WriteBufferWaterMark(Cluster.MAX_BYTES, 2 * Cluster.MAX_BYTES));
        long silence = mesh.terms().silence().toMillis();
        channel
            .pipeline()
            .addLast(
                new IdleStateHandler(
                    silence, silence / PINGS_IN_A_SILENCE, 0, TimeUnit.MILLISECONDS));
        if (mesh.terms().tls().isPresent()) {
          SSLEngine tls = mesh.terms().tls().get().newEngine(channel.alloc());
          tls.setUseClientMode(dialled != null);
          channel.pipeline().addLast(new SslHandler(tls));
        }
        channel
            .pipeline()
            .addLast(new FlushConsolidationHandler(WRITES_PER_FLUSH, true))
            .addLast(FRAMES, frames(MAX_GREETING))
            .addLast(new MeshConnection(mesh, dialled));
      }
    };
  }

  private static LengthFieldBasedFrameDecoder frames(int limit) {
    return new LengthFieldBasedFrameDecoder(limit, 0, Integer.BYTES, 0, Integer.BYTES);
  }

  static ByteBuf frame(String topic, byte[] message) {
    byte[] name = topic.getBytes(UTF_8);
    if (name.length > MAX_TOPIC || message.length > Cluster.MAX_BYTES) {
      throw new IllegalArgumentException(
          "a message of %d bytes on the topic '%s' is over the limit"
              .formatted(message.length, topic));
    }
    int length = 1 + name.length + message.length;
    return Unpooled.wrappedBuffer(
        ByteBuffer.allocate(Integer.BYTES + length)
            .putInt(length)
            .put((byte) name.length)
            .put(name)
            .put(message)
            .array());
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (dialled != null) {
      greet(context, dialled);
    }
  }

  private void greet(ChannelHandlerContext context, EngineId other) {
    EngineId self = mesh.self();
    if (self == null) {
      context.close();
      return;
    }
    Writer out =
        new Writer()
            .u8(FORMAT)
            .text(mesh.terms().secret().get())
            .text(self.name())
            .u64(self.term());
    context.writeAndFlush(frame("", out.u64(other.term()).toBytes()));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf frame) {
    String topic = frame.readCharSequence(frame.readUnsignedByte(), UTF_8).toString();
    byte[] message = ByteBufUtil.getBytes(frame);
    MeshPeer sender = peer;
    if (!context.channel().isActive()) {
      return;
    } else if (sender == null) {
      greeted(context, Reader.of(message));
    } else if (!topic.isEmpty()) {
      mesh.inbox().execute(() -> mesh.listener().received(sender.id, topic, message));
      pauseIfCrowded(context.channel().config());
    }
  }

  private void pauseIfCrowded(ChannelConfig config) {
    if (config.isAutoRead() && mesh.inbox().isCrowded()) {
      config.setAutoRead(false);
      mesh.inbox().execute(() -> config.setAutoRead(true));
    }
  }

  private void greeted(ChannelHandlerContext context, Reader in) {
    if (in.u8() != FORMAT
        || !MessageDigest.isEqual(in.block(), mesh.terms().secret().get().getBytes(UTF_8))) {
      throw new IllegalArgumentException(
          "it is no engine of this cluster, or one of a later release");
    }
    EngineId other = new EngineId(in.text(), in.u64());
    EngineId self = mesh.self();
    MeshPeer known = self != null && in.u64() == self.term() ? mesh.peer(other) : null;
    if (known == null) {
      context.close();
      return;
    }
    if (dialled == null) {
      greet(context, other);
    }
    peer = known;
    known.open(context.channel());
    mesh.inbox().execute(() -> mesh.listener().linked(other));
    context
        .channel()
        .closeFuture()
        .addListener(
            closed -> {
              known.closed(context.channel());
              mesh.inbox().execute(() -> mesh.listener().unlinked(other));
            });
    context.pipeline().replace(FRAMES, FRAMES, frames(Cluster.MAX_BYTES + MAX_GREETING));
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof IdleStateEvent idle) {
      if (idle.state() == IdleState.WRITER_IDLE && peer != null) {
        context.writeAndFlush(frame("", new byte[0]));
      } else if (idle.state() == IdleState.READER_IDLE && context.channel().config().isAutoRead()) {
        context.close();
      }
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (peer == null && !(cause instanceof IOException)) {
      mesh.incidents()
          .report(
              "engine_refused",
              () ->
                  "closed the connection with "
                      + context.channel().remoteAddress()
                      + ": "
                      + cause.getMessage());
    }
    context.close();
  }
}
