package org.netengine.backend.openflow;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import java.util.Objects;
import java.util.function.Consumer;
import org.netengine.flow.openflow.Header;
import org.netengine.netip.QueueLimits;

/** One TCP connection to the controller, which carries whole OpenFlow messages. */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure ends in the channel's closing.
final class ControllerConnection extends SimpleChannelInboundHandler<ByteBuf> {
  private static final int CONNECT_MILLIS = 3000;

  private final Consumer<byte[]> received;
  private final Channel channel;
  private String cause = "it closed the connection";
  private boolean hungUp;

  /** Connects and sends the greeting. {@code lost} hears the cause, unless this side hangs up. */
  ControllerConnection(
      EventLoop thread,
      ControllerAddress target,
      byte[] greeting,
      Consumer<byte[]> received,
      Consumer<String> lost) {
    this.received = received;
    ChannelFuture connecting =
        new Bootstrap()
            .group(thread)
            .channel(NioSocketChannel.class)
            .option(ChannelOption.TCP_NODELAY, true)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
            .option(
                ChannelOption.WRITE_BUFFER_WATER_MARK,
                new WriteBufferWaterMark(QueueLimits.PER_PEER / 2, QueueLimits.PER_PEER))
            .handler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel fresh) {
                    fresh
                        .pipeline()
                        .addLast(
                            new LengthFieldBasedFrameDecoder(Header.MAX_MESSAGE, 2, 2, -4, 0),
                            ControllerConnection.this);
                  }
                })
            .connect(target.host(), target.port());
    channel = connecting.channel();
    connecting.addListener(
        done -> {
          if (done.isSuccess()) {
            send(greeting);
          } else {
            end(
                String.valueOf(
                    Objects.requireNonNullElse(done.cause().getCause(), done.cause())
                        .getMessage()));
          }
          // Later, so that the caller has this line in hand before it hears of its loss.
          channel
              .closeFuture()
              .addListener(
                  closed ->
                      thread.execute(
                          () -> {
                            if (!hungUp) {
                              lost.accept(cause);
                            }
                          }));
        });
  }

  void send(byte[] message) {
    channel.writeAndFlush(Unpooled.wrappedBuffer(message));
    if (channel.isActive() && !channel.isWritable()) {
      end("it has stopped reading");
    }
  }

  long unsentBytes() {
    return channel.isActive() ? QueueLimits.PER_PEER - channel.bytesBeforeUnwritable() : 0;
  }

  /** Closes the line, and reports that as a loss. */
  void end(String because) {
    cause = because;
    channel.close();
  }

  void hangUp() {
    hungUp = true;
    channel.close();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf message) {
    if (message.readableBytes() < Header.LENGTH) {
      end("what it sends is no OpenFlow");
    } else if (!hungUp) {
      received.accept(ByteBufUtil.getBytes(message));
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
    end(String.valueOf(failure.getMessage()));
  }
}
