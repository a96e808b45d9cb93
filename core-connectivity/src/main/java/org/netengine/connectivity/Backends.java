package org.netengine.connectivity;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.ModuleLink;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The backends' side of the protocol: announcements, handshakes, heartbeats and commands. */
final class Backends {
  private static final Logger LOG = LoggerFactory.getLogger(Backends.class);

  static final int MAX_BACKENDS = 1024;

  /** Three heartbeats. */
  private static final Duration MAX_SILENCE = Duration.ofSeconds(15);

  private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);

  private final PeerContext context;
  private final Supplier<Set<Protocol>> supported;
  private final Function<DatapathId, Optional<Version>> switchVersions;
  private final ModuleDirectory directory;
  private final Map<PeerIdentity, BackendPeer> peers = new LinkedHashMap<>();
  private final ModuleNames names;

  Backends(
      PeerContext context,
      ModuleDirectory directory,
      Supplier<Set<Protocol>> supported,
      Function<DatapathId, Optional<Version>> switchVersions) {
    this.switchVersions = switchVersions;
    this.context = context;
    this.directory = directory;
    this.supported = supported;
    names = new ModuleNames(context, directory, peers);
    directory
        .backends()
        .forEach(
            entry ->
                peers.put(entry.identity(), new BackendPeer(entry, directory, names, context)));
  }

  /** Call this when the port opens. */
  void awaitSurvivors() {
    BackendRediscovery rediscovery =
        new BackendRediscovery(
            context, backend -> backend.equals(peers.get(backend.identity())), this::remove);
    peers.values().forEach(rediscovery::lookFor);
  }

  /** Disconnects silent backends, from now on. */
  void watch() {
    context.timers().schedule(CHECK_INTERVAL, this::watch);
    for (BackendPeer backend : peers.values()) {
      if (backend.silence().compareTo(MAX_SILENCE) > 0) {
        backend.disconnect("it was silent for " + MAX_SILENCE.toSeconds() + " s");
      }
    }
  }

  /**
   * Acts on a message.
   *
   * @param relay takes the messages of other control protocols
   */
  void received(PeerIdentity identity, Message message, BiConsumer<ModuleLink, Message> relay)
      throws MalformedMessageException {
    if (message.type() == MessageType.MODULE_ANN
        && directory.announcesBackend(identity, message.module(), Payloads.name(message))) {
      announceBackend(identity, message);
      return;
    }
    BackendPeer backend = peers.get(identity);
    if (backend == null) {
      refuseStranger(identity, message);
      return;
    }
    if (message.type() == MessageType.HELLO) {
      greet(backend, message);
      return;
    }
    backend.heard();
    switch (message.type()) {
      case OPENFLOW, FENCE -> command(backend, message);
      case MODULE_ANN -> announceModule(backend, message);
      case HEARTBEAT -> checkSpeaksForItself(backend, message);
      case NETCONF, OPFLEX, OFCONFIG, OTHER -> {
        ModuleLink sender = sender(backend, message);
        if (sender != null) {
          relay.accept(sender, message);
        }
      }
      case TOPOLOGY -> {
        if (backend.isConnected() && backend.reach() == Backend.Reach.FOLLOWS_OWNERS) {
          context.listenerSlot().tell(listener -> listener.noticeFrom(backend, message));
        } else {
          context.report(
              IncidentKinds.UNEXPECTED_MESSAGE,
              identity,
              message,
              "only a backend that follows owners sends this");
        }
      }
      default ->
          context.report(
              IncidentKinds.UNEXPECTED_MESSAGE, identity, message, "backends do not send this");
    }
  }

  private void refuseStranger(PeerIdentity identity, Message message) {
    context.report(IncidentKinds.UNKNOWN_PEER, identity, message, "it has not announced itself");
    if (message.type() == MessageType.HEARTBEAT) {
      // This makes our own client announce itself again.
      context.transport().probe(identity, Messages.error(message.module(), supported.get()));
    }
  }

  private void command(BackendPeer backend, Message message) {
    ModuleLink sender = sender(backend, message);
    if (sender == null) {
      return;
    }
    if (message.type() == MessageType.FENCE || context.checkOpenFlow(backend.identity(), message)) {
      context.listenerSlot().tell(listener -> listener.fromModule(sender, message));
    } else {
      VersionErrors.answering(
              message.payload(), backend.versions(), switchVersions.apply(message.datapath()))
          .ifPresent(error -> sender.send(0, message.datapath(), error));
    }
  }

  private @Nullable ModuleLink sender(BackendPeer backend, Message message) {
    ModuleLink sender = backend.link(message.module());
    if (!backend.isConnected()) {
      context.report(
          IncidentKinds.UNEXPECTED_MESSAGE, backend.identity(), message, "a HELLO must come first");
    } else if (sender == null) {
      reportForeignId(backend, message);
    }
    return sender;
  }

  private boolean checkSpeaksForItself(BackendPeer backend, Message message) {
    boolean own =
        backend.isOwn(message.module())
            || backend.claims().containsValue(message.module())
            || directory.modulesOf(backend.identity()).stream()
                .anyMatch(module -> module.id().equals(message.module()));
    if (!own) {
      reportForeignId(backend, message);
    }
    return own;
  }

  private void reportForeignId(BackendPeer backend, Message message) {
    context.report(
        IncidentKinds.FOREIGN_MODULE_ID,
        backend.identity(),
        message,
        "that id is not the sender's");
  }

  private void announceBackend(PeerIdentity identity, Message message)
      throws MalformedMessageException {
    String name = Payloads.name(message);
    disconnect(identity, "it announced itself again");
    if (!peers.containsKey(identity) && !makeRoom()) {
      context.report(
          IncidentKinds.LIMIT_REACHED,
          identity,
          message,
          "there are " + MAX_BACKENDS + " backends already");
      return;
    }
    BackendPeer backend =
        new BackendPeer(directory.addBackend(identity, name), directory, names, context);
    peers.put(identity, backend);
    backend.send(Messages.acknowledgement(backend.id(), name));
  }

  /** Each restart of a controller leaves a dead backend behind, which must not keep others out. */
  private boolean makeRoom() {
    if (peers.size() >= MAX_BACKENDS) {
      peers.values().stream()
          .filter(backend -> !backend.isConnected())
          .max(Comparator.comparing(BackendPeer::silence))
          .ifPresent(this::remove);
    }
    return peers.size() < MAX_BACKENDS;
  }

  private void announceModule(BackendPeer backend, Message message)
      throws MalformedMessageException {
    String name = Payloads.name(message);
    if (!checkSpeaksForItself(backend, message)) {
      return;
    }
    if (!directory.hasRoomFor(name)) {
      context.report(
          IncidentKinds.LIMIT_REACHED,
          backend.identity(),
          message,
          "there are "
              + ModuleDirectory.MAX_MODULES
              + " modules already; netide:removeStaleModules makes room");
      return;
    }
    names.announce(backend, name);
  }

  ModuleNames names() {
    return names;
  }

  private void greet(BackendPeer backend, Message hello) throws MalformedMessageException {
    Set<Protocol> common = Payloads.protocols(hello);
    if (!checkSpeaksForItself(backend, hello)) {
      return;
    }
    Set<Protocol> offered = supported.get();
    List<Protocol> reach =
        Stream.of(Protocol.FOLLOWS_OWNERS, Protocol.ONE_ENGINE).filter(common::contains).toList();
    common.retainAll(offered);
    if (common.isEmpty()) {
      context.report(
          IncidentKinds.NO_COMMON_PROTOCOL,
          backend.identity(),
          hello,
          "the core speaks only " + offered);
      backend.send(Messages.error(hello.module(), offered));
    } else {
      common.addAll(reach);
      backend.send(Messages.hello(hello.module(), common));
      backend.agree(common);
    }
    backend.heard();
  }

  void disconnect(PeerIdentity identity, String cause) {
    BackendPeer backend = peers.get(identity);
    if (backend != null) {
      backend.disconnect(cause);
    }
  }

  Stream<ModuleConnection> connectedModules() {
    return peers.values().stream().flatMap(backend -> backend.links().stream());
  }

  /** The connected module or controller with this id, which is not 0. */
  Optional<ModuleConnection> link(ModuleId id) {
    return peers.values().stream()
        .flatMap(backend -> Stream.ofNullable(backend.link(id)))
        .findAny();
  }

  List<ModuleInfo> describeModules() {
    return peers.values().stream().flatMap(backend -> backend.describeModules().stream()).toList();
  }

  List<String> removeStale(Duration silence) {
    List<String> removed = new ArrayList<>();
    for (BackendPeer backend : List.copyOf(peers.values())) {
      if (backend.silence().compareTo(silence) >= 0) {
        backend.describeModules().forEach(module -> removed.add(module.name()));
        remove(backend);
      }
    }
    return removed;
  }

  private void remove(BackendPeer backend) {
    backend.disconnect("it is stale");
    peers.remove(backend.identity());
    directory.removeBackend(backend.identity());
    LOG.info("Backend {} and its modules are forgotten", backend.name());
  }
}
