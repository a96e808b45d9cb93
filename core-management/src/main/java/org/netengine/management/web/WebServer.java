package org.netengine.management.web;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Port 8181. One thread serves the connections, and a few others wait for the engine's answers. */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

  private static final int DEFAULT_PORT = 8181;
  private static final int MAX_CONNECTIONS = 128;
  private static final int WORKERS = 4;
  private static final int CONNECTION_SECONDS = 60;

  private final EventLoopGroup thread =
      new NioEventLoopGroup(1, new DefaultThreadFactory("netengine-web"));
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          WORKERS,
          WORKERS,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_CONNECTIONS),
          new DefaultThreadFactory("netengine-web-worker", true));
  private final WebAdmission admission;
  private final WebRoutes routes;
  private int connections;

  /** Opens the port, if it is enabled. */
  public WebServer(boolean enabled, int portOffset, WebAdmission admission, Sources sources)
      throws IOException {
    this.admission = admission;
    routes = new WebRoutes(sources);
    if (enabled) {
      listen(admission.host(), DEFAULT_PORT + portOffset);
    }
  }

  private void listen(String host, int port) throws IOException {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    admit(channel);
                  }
                })
            .bind(host, port)
            .awaitUninterruptibly();
    String place = (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    if (!bound.isSuccess()) {
      close();
      throw new IOException(
          "Cannot serve the web page on "
              + place
              + " ("
              + bound.cause().getMessage()
              + "). Stop what has the port, or set portOffset or web=false");
    }
    LOG.info("The web page is at http://{}/", place);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
  private void admit(Channel channel) {
    if (connections == MAX_CONNECTIONS) {
      channel.close();
      return;
    }
    connections++;
    Runnable hangUp = channel::close;
    Future<?> deadline = channel.eventLoop().schedule(hangUp, CONNECTION_SECONDS, TimeUnit.SECONDS);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              connections--;
              deadline.cancel(false);
            });
    channel.pipeline().addLast(new HttpServerCodec(), new HttpExchange(admission, routes, workers));
  }

  @Override
  public void close() {
    workers.shutdownNow();
    thread.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
