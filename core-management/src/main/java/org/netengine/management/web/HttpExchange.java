package org.netengine.management.web;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.netengine.netip.Names;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection, which gets one answer. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
final class HttpExchange extends SimpleChannelInboundHandler<Object> {
  private static final Logger LOG = LoggerFactory.getLogger(HttpExchange.class);

  private static final String ONLY_OUR_OWN =
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private final WebAdmission admission;
  private final WebRoutes routes;
  private final Executor workers;
  private boolean asked;

  HttpExchange(WebAdmission admission, WebRoutes routes, Executor workers) {
    this.admission = admission;
    this.routes = routes;
    this.workers = workers;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Object part) {
    if (!asked && part instanceof HttpRequest request) {
      asked = true;
      refusal(request, (InetSocketAddress) context.channel().localAddress())
          .ifPresentOrElse(
              reply -> send(context, reply),
              () -> workers.execute(() -> send(context, answer(request.uri()))));
    }
  }

  private Optional<Reply> refusal(HttpRequest request, InetSocketAddress local) {
    if (request.decoderResult().isFailure()) {
      return Optional.of(
          Reply.error(HttpResponseStatus.BAD_REQUEST, "the request is not HTTP, or is too long"));
    }
    boolean reads =
        request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD);
    return admission
        .refusal(request.headers(), local.getAddress())
        .or(
            () ->
                reads
                    ? Optional.empty()
                    : Optional.of(
                        Reply.error(
                            HttpResponseStatus.METHOD_NOT_ALLOWED, "this port only reads")));
  }

  private Reply answer(String uri) {
    try {
      return routes.answer(uri);
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "Cannot answer the request for {}: {}",
          Names.printable(uri),
          Names.printable(e.toString()));
      return Reply.error(
          HttpResponseStatus.SERVICE_UNAVAILABLE, "the engine cannot answer now; its log says why");
    }
  }

  private static void send(ChannelHandlerContext context, Reply reply) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1, reply.status(), Unpooled.wrappedBuffer(reply.body()));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, reply.contentType())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, reply.body().length)
        .set(HttpHeaderNames.CONNECTION, "close")
        .set(HttpHeaderNames.ALLOW, "GET, HEAD")
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, ONLY_OUR_OWN)
        .set("x-content-type-options", "nosniff");
    if (reply.status().equals(HttpResponseStatus.UNAUTHORIZED)) {
      response.headers().set(HttpHeaderNames.WWW_AUTHENTICATE, "Basic realm=\"NetEngine\"");
    }
    context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof RejectedExecutionException) {
      send(
          context,
          Reply.error(HttpResponseStatus.SERVICE_UNAVAILABLE, "too many requests are waiting"));
    } else {
      context.close();
    }
  }
}
