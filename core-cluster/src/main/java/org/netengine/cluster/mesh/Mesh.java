package org.netengine.cluster.mesh;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.Incidents;
import org.netengine.cluster.zookeeper.EngineRecord;
import org.netengine.netip.CoreAddress;

/** This engine's connections to the others. Of two engines, the one that joined later dials. */
@SuppressWarnings(
    "FutureReturnValueIgnored") // A failed write or connection ends in a closed channel.
public final class Mesh implements AutoCloseable {
  private static final int REDIAL_MILLIS = 100;

  /** Hears, on the event loop, what comes from other engines. */
  public interface Listener {
    /** A new connection is there. What was sent on the last may be lost. */
    void linked(EngineId engine);

    void unlinked(EngineId engine);

    void received(EngineId engine, String topic, byte[] message);
  }

  /**
   * What a connection must have.
   *
   * @param silence after which it counts as broken
   */
  public record Terms(Supplier<String> secret, Optional<SslContext> tls, Duration silence) {}

  private final EventLoopGroup thread =
      new NioEventLoopGroup(1, new DefaultThreadFactory("netengine-mesh"));
  private final Map<EngineId, MeshPeer> peers = new ConcurrentHashMap<>();
  private final Terms terms;
  private final LoopHandoff inbox;
  private final Listener listener;
  private final Incidents incidents;

  private volatile @Nullable EngineId self;
  private volatile long newestTerm;

  /** Opens the port. */
  public Mesh(
      CoreAddress address, Terms terms, LoopHandoff inbox, Listener listener, Incidents incidents)
      throws IOException {
    this.terms = terms;
    this.inbox = inbox;
    this.listener = listener;
    this.incidents = incidents;
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childHandler(MeshConnection.initializer(this, null))
            .bind(address.host(), address.port())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      throw new IOException(
          "Cannot listen for other engines on "
              + address.hostAndPort()
              + ": "
              + bound.cause().getMessage());
    }
    thread.scheduleWithFixedDelay(
        () -> peers.values().forEach(this::dial), 0, REDIAL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Keeps connections to these engines alone, and to none while this one is cut off. */
  public void follow(Optional<EngineId> own, List<EngineRecord> engineRecords) {
    boolean sameTerm = own.isPresent() && own.get().equals(self);
    self = own.orElse(null);
    // Terms start again in a ZooKeeper that has lost its data, which ends this engine's term too.
    long floor = sameTerm ? newestTerm : 0;
    newestTerm =
        Math.max(
            floor,
            engineRecords.stream()
                .mapToLong(engineRecord -> engineRecord.id().term())
                .max()
                .orElse(0));
    Set<EngineId> present =
        engineRecords.stream().map(EngineRecord::id).collect(Collectors.toSet());
    for (EngineId engine : List.copyOf(peers.keySet())) {
      if (!sameTerm || !(present.contains(engine) || engine.term() > newestTerm)) {
        Optional.ofNullable(peers.remove(engine)).ifPresent(MeshPeer::close);
      }
    }
    for (EngineRecord engineRecord : engineRecords) {
      if (own.isPresent() && !engineRecord.id().equals(own.get())) {
        peers.computeIfAbsent(engineRecord.id(), MeshPeer::new).address = engineRecord.mesh();
      }
    }
  }

  /**
   * Null for an engine that has left. One that has just joined may be known here before its record
   * is.
   */
  @Nullable MeshPeer peer(EngineId engine) {
    return engine.term() > newestTerm && self != null
        ? peers.computeIfAbsent(engine, MeshPeer::new)
        : peers.get(engine);
  }

  private void dial(MeshPeer peer) {
    EngineId own = self;
    CoreAddress address = peer.address;
    if (own != null && address != null && peer.id.term() < own.term() && !peer.dialling) {
      peer.dialling = true;
      new Bootstrap()
          .group(thread)
          .channel(NioSocketChannel.class)
          .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) terms.silence.toMillis())
          .handler(MeshConnection.initializer(this, peer.id))
          .connect(address.host(), address.port())
          .channel()
          .closeFuture()
          .addListener(closed -> peer.dialling = false);
    }
  }

  public void send(EngineId engine, String topic, byte[] message) {
    MeshPeer peer = peer(engine);
    if (peer != null && !peer.send(MeshConnection.frame(topic, message))) {
      incidents.report(
          "engine_overflow", () -> "engine " + engine + " does not take what it is sent");
    }
  }

  @Nullable EngineId self() {
    return self;
  }

  Terms terms() {
    return terms;
  }

  LoopHandoff inbox() {
    return inbox;
  }

  Listener listener() {
    return listener;
  }

  Incidents incidents() {
    return incidents;
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
