package org.netengine.shim.openflow;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import org.netengine.api.network.Network;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Protocol;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The port that switches connect to. One thread serves them all, as one serves the core. */
public final class OpenFlowShim implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OpenFlowShim.class);

  private static final int WRITES_PER_FLUSH = 256;
  private static final int DIAL_MILLIS = 3000;
  private static final String NAME = "openflow";

  private final EventLoopGroup thread =
      new NioEventLoopGroup(1, new DefaultThreadFactory("netengine-shim"));
  private final CoreUplink uplink;
  private final SwitchAdmission admission;
  private int connections;

  private OpenFlowShim(
      Function<ShimListener, ShimLink> toCore,
      Consumer<String> overflows,
      SwitchAdmission admission) {
    this.admission = admission;
    uplink = new CoreUplink(toCore, new SendBudget(QueueLimits.TOTAL), overflows);
  }

  /**
   * Opens the port, and attaches to the core as soon as that is there.
   *
   * @throws IOException if the port cannot be opened
   */
  public static OpenFlowShim start(InetSocketAddress address, CoreAddress core) throws IOException {
    return start(address, core, SwitchAdmission.PLAIN);
  }

  static OpenFlowShim start(InetSocketAddress address, CoreAddress core, SwitchAdmission admission)
      throws IOException {
    List<Protocol> offered =
        Stream.of(Version.values()).map(version -> Protocol.openFlow(version.wire())).toList();
    return start(
        address,
        listener -> new ShimClient(core, NAME, offered, listener),
        detail -> {},
        admission);
  }

  /** Opens the port for a core in this process. */
  static OpenFlowShim start(InetSocketAddress address, Network core, SwitchAdmission admission)
      throws IOException {
    return start(
        address,
        (ShimListener listener) -> core.localShim(NAME, listener),
        detail -> core.incidents().report("send_overflow", () -> detail),
        admission);
  }

  private static OpenFlowShim start(
      InetSocketAddress address,
      Function<ShimListener, ShimLink> toCore,
      Consumer<String> overflows,
      SwitchAdmission admission)
      throws IOException {
    OpenFlowShim shim = new OpenFlowShim(toCore, overflows, admission);
    String place = address.getHostString() + ":" + address.getPort();
    ChannelFuture bound = shim.server().bind(address).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      shim.close();
      throw new IOException(
          "Cannot listen for switches on "
              + place
              + " ("
              + bound.cause().getMessage()
              + "). Stop what has the port, or set portOffset or builtInShim=false",
          bound.cause());
    }
    shim.uplink.start();
    LOG.info(
        "Listening for OpenFlow switches on {}{}",
        place,
        admission.tls().isPresent() ? ", with TLS" : "");
    return shim;
  }

  private ServerBootstrap server() {
    return new ServerBootstrap()
        .group(thread)
        .channel(NioServerSocketChannel.class)
        .option(ChannelOption.SO_REUSEADDR, true)
        .childHandler(admitting(false));
  }

  /** Connects to a switch's listening port. From then on it is a switch like any other. */
  CompletableFuture<Void> dial(String host, int port) {
    CompletableFuture<Void> connected = new CompletableFuture<>();
    new Bootstrap()
        .group(thread)
        .channel(NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, DIAL_MILLIS)
        .handler(admitting(true))
        .connect(new InetSocketAddress(host, port))
        .addListener(
            attempt -> {
              if (attempt.isSuccess()) {
                connected.complete(null);
              } else {
                connected.completeExceptionally(attempt.cause());
              }
            });
    return connected;
  }

  private ChannelInitializer<Channel> admitting(boolean dialled) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        channel
            .config()
            .setWriteBufferWaterMark(
                new WriteBufferWaterMark(QueueLimits.PER_PEER / 2, QueueLimits.PER_PEER));
        admit(channel, dialled);
      }
    };
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
  private void admit(Channel channel, boolean dialled) {
    if (connections == admission.limit()) {
      uplink.complain(
          "Refusing the switch at "
              + channel.remoteAddress()
              + ": switchLimit allows "
              + connections
              + " connections");
      channel.close();
      return;
    }
    connections++;
    channel.closeFuture().addListener(closed -> connections--);
    if (admission.tls().isPresent()) {
      SSLEngine tls = admission.tls().get().newEngine(channel.alloc());
      tls.setUseClientMode(dialled);
      channel.pipeline().addLast(new SslHandler(tls));
    }
    channel
        .pipeline()
        .addLast(
            new FlushConsolidationHandler(WRITES_PER_FLUSH, true),
            new MessageSplitter(),
            new SwitchSession(channel, uplink));
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    uplink.close();
  }
}
