package org.netengine.backend.openflow;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.flow.openflow.Hello;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One controller. The module is attached for as long as the controller can be reached, so that the
 * specification's recovery applies when it cannot. All of it runs on one thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Netty logs a task that fails.
final class ControllerAttachment implements Registration {
  private static final Logger LOG = LoggerFactory.getLogger(ControllerAttachment.class);

  private static final Duration RETRY = Duration.ofSeconds(1);
  private static final Duration FOR_HELLO = Duration.ofSeconds(5);
  private static final AtomicInteger STARTED = new AtomicInteger();

  private final String name;
  private final ControllerAddress target;
  private final CoreAddress core;
  private final EventLoopGroup group =
      new NioEventLoopGroup(1, new DefaultThreadFactory("netengine-controller"));
  private final EventLoop thread = group.next();
  private @Nullable BackendClient client;
  private @Nullable ControllerRelay relay;
  private @Nullable ControllerConnection probe;
  private boolean complained;
  private boolean closed;

  ControllerAttachment(String name, ControllerAddress target, CoreAddress core) {
    this.name = name;
    this.target = target;
    this.core = core;
  }

  /**
   * The core must be told the controller's versions first, so one connection only reads its HELLO.
   */
  void start() {
    thread.execute(
        () -> {
          if (!closed) {
            ControllerConnection line =
                new ControllerConnection(
                    thread,
                    target,
                    Hello.offering(Set.of(Version.values())),
                    this::greeted,
                    this::unreachable);
            probe = line;
            thread.schedule(
                () -> line.end("it sent no HELLO"), FOR_HELLO.toMillis(), TimeUnit.MILLISECONDS);
          }
        });
  }

  private void greeted(byte[] hello) {
    Objects.requireNonNull(probe).hangUp();
    Set<Version> versions = Kind.of(hello) == Kind.HELLO ? Hello.offeredIn(hello) : Set.of();
    if (versions.isEmpty()) {
      unreachable(Hello.SUPPORTED);
    } else if (!closed) {
      complained = false;
      List<Protocol> offered =
          versions.stream().map(Version::wire).map(Protocol::openFlow).toList();
      String backend =
          "backend-openflow-" + ProcessHandle.current().pid() + "-" + STARTED.incrementAndGet();
      relay = new ControllerRelay(thread, target, this::unreachable);
      client = new BackendClient(core, backend, offered, (controller, message) -> {});
      client.addModule(name, relay);
      client.start();
    }
  }

  private void unreachable(String cause) {
    detach();
    if (!complained && !closed) {
      LOG.warn(
          "Module {} has no controller at {} ({}). Start it there, or correct loaderIdentification; still trying",
          name,
          target,
          Names.printable(cause));
    }
    complained = true;
    thread.schedule(this::start, RETRY.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void detach() {
    if (relay != null && client != null) {
      relay.close();
      client.close();
    }
    relay = null;
    client = null;
  }

  @Override
  public void close() {
    thread
        .submit(
            () -> {
              closed = true;
              detach();
            })
        .awaitUninterruptibly();
    group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
