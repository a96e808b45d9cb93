package org.netengine.cluster.backends;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.ModuleId;
import org.netengine.netip.proxy.Switchboard;

/**
 * Makes each backend known to the whole cluster. For one that knows only this engine, it runs the
 * {@link Switchboard} that others have themselves, with the mesh in place of their sockets.
 */
public final class BackendExchange {
  private static final String TOPIC = "backends";

  /** Stands for this engine on a switchboard, in all its terms. */
  private static final EngineId HERE = new EngineId("", -1);

  /** The first byte of a message. All but the first two then have a backend's key. */
  private enum Kind {
    /** An engine has begun to serve, or has a new connection, and asks for the other's backends. */
    ASK,
    DESCRIBED,
    GONE,
    GREETED,
    FROM_BACKEND,
    TO_BACKEND
  }

  private static final List<Kind> KINDS = List.of(Kind.values());

  /** Takes what a backend sends. */
  public interface Commands {
    void fromGuest(ClusterBackend clusterBackend, Message message);
  }

  private final JoinedCluster cluster;
  private final ClusterBackends clusterBackends;
  private final Commands commands;
  private final Map<Backend, Attached> attached = new HashMap<>();
  private final Map<String, Attached> forwarded = new HashMap<>();
  private final Map<EngineId, Map<String, ClusterBackend>> remote = new HashMap<>();

  /** The engines that have asked since the connection to them was made. */
  private final Set<EngineId> subscribers = new HashSet<>();

  private long lastAnnouncement;

  public BackendExchange(
      JoinedCluster cluster, ClusterBackends clusterBackends, Commands commands) {
    this.cluster = cluster;
    this.clusterBackends = clusterBackends;
    this.commands = commands;
  }

  /** Call this once, on the loop. */
  public void start() {
    cluster.receive(TOPIC, (sender, message) -> received(sender, Reader.of(message)));
    cluster.watchLinks(
        (engine, up) -> {
          if (up) {
            send(engine, Kind.ASK, new Writer());
          } else {
            subscribers.remove(engine);
            forwarded.values().forEach(backend -> backend.switchboard.lost(engine));
            Stream.ofNullable(remote.remove(engine))
                .flatMap(it -> it.values().stream())
                .forEach(clusterBackends::remove);
          }
        });
  }

  public void modulesChanged(Backend backend) {
    attach(backend).describe();
  }

  public void greetedAgain(Backend backend) {
    Attached known = attach(backend);
    clusterBackends.greetedAgain(known.describe());
    known.tellOthers(Kind.GREETED, out -> out.text(known.key));
  }

  private Attached attach(Backend backend) {
    return attached.computeIfAbsent(backend, Attached::new);
  }

  public void disconnected(Backend backend) {
    Attached gone = attached.remove(backend);
    if (gone != null) {
      gone.tellOthers(Kind.GONE, out -> out.text(gone.key));
      forwarded.remove(gone.key);
      Optional.ofNullable(gone.clusterBackend).ifPresent(clusterBackends::remove);
    }
  }

  public void dropAttached() {
    List.copyOf(attached.keySet()).forEach(this::disconnected);
  }

  public void fromBackend(Backend backend, Message message) {
    Attached sender = attach(backend);
    if (backend.reach() == Backend.Reach.FORWARDED) {
      sender.switchboard.fromBackend(message);
    } else {
      sender.toEngine(HERE, message);
    }
  }

  public Optional<ModuleLink> asGuest(ModuleLink link) {
    return Optional.ofNullable(attach(link.backend()).clusterBackend)
        .map(clusterBackend -> clusterBackend.link(link.id()));
  }

  /** The names of the backends that know no other engine. */
  public List<String> forwardedBackends() {
    return forwarded.values().stream().map(it -> it.backend.name()).sorted().toList();
  }

  private void send(EngineId engine, Kind kind, Writer body) {
    cluster.send(engine, TOPIC, new Writer().u8(kind.ordinal()).bytes(body.toBytes()).toBytes());
  }

  private void send(EngineId engine, Kind kind, String key, Message message) {
    cluster.send(
        engine, TOPIC, new Writer().u8(kind.ordinal()).text(key).bytes(message.encode()).toBytes());
  }

  private void received(EngineId sender, Reader in) {
    Map<String, ClusterBackend> theirs = remote.computeIfAbsent(sender, unused -> new HashMap<>());
    switch (KINDS.get(in.u8())) {
      case ASK -> subscribe(sender);
      case DESCRIBED -> described(sender, theirs, BackendDescription.read(in));
      case GONE -> Optional.ofNullable(theirs.remove(in.text())).ifPresent(clusterBackends::remove);
      case GREETED ->
          Optional.ofNullable(theirs.get(in.text())).ifPresent(clusterBackends::greetedAgain);
      case FROM_BACKEND ->
          Optional.ofNullable(theirs.get(in.text()))
              .ifPresent(it -> commands.fromGuest(it, decode(in)));
      case TO_BACKEND ->
          Optional.ofNullable(forwarded.get(in.text()))
              .ifPresent(it -> it.switchboard.fromEngine(sender, decode(in)));
    }
  }

  /** The sender may not have served yet when it was asked, so it is asked again. */
  private void subscribe(EngineId engine) {
    if (subscribers.add(engine)) {
      send(engine, Kind.ASK, new Writer());
      for (Attached backend : forwarded.values()) {
        Writer out = new Writer();
        backend.description().write(out);
        send(engine, Kind.DESCRIBED, out);
      }
    }
  }

  private void described(
      EngineId home, Map<String, ClusterBackend> theirs, BackendDescription description) {
    String key = description.key();
    ClusterBackend known = theirs.get(key);
    if (known == null) {
      theirs.put(
          key,
          clusterBackends.admit(
              description,
              Backend.Reach.FORWARDED,
              true,
              it -> send(home, Kind.TO_BACKEND, key, it)));
    } else {
      clusterBackends.update(known, description);
    }
  }

  private static Message decode(Reader in) {
    try {
      return Message.decode(in.rest());
    } catch (MalformedMessageException e) {
      throw new IllegalArgumentException("another engine has forwarded a bad message", e);
    }
  }

  /** A backend on this engine's socket. */
  private final class Attached {
    final Backend backend;
    final String home = cluster.membership().name();
    final String key;
    final Switchboard<EngineId> switchboard = new Switchboard<>(this::toEngine, this::toBackend);
    @Nullable ClusterBackend clusterBackend;
    private Map<ModuleLink, BackendDescription.Announcement> announcements = Map.of();
    private Map<ModuleId, ModuleLink> links = Map.of();

    Attached(Backend backend) {
      this.backend = backend;
      key =
          backend.reach() == Backend.Reach.FOLLOWS_OWNERS
              ? backend.name()
              : backend.name() + " (" + backend.controller().id() + " on " + home + ")";
      if (backend.reach() == Backend.Reach.FORWARDED) {
        forwarded.put(key, this);
      }
    }

    ClusterBackend describe() {
      Map<ModuleLink, BackendDescription.Announcement> now = new LinkedHashMap<>();
      for (ModuleLink link : backend.modules()) {
        lastAnnouncement =
            Math.max(
                lastAnnouncement + 1, TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis()));
        now.put(
            link,
            announcements.getOrDefault(
                link,
                new BackendDescription.Announcement(link.name(), link.id(), lastAnnouncement)));
      }
      announcements = now;
      links = now.keySet().stream().collect(Collectors.toMap(ModuleLink::id, link -> link));
      BackendDescription description = description();
      tellOthers(Kind.DESCRIBED, description::write);
      if (clusterBackend == null) {
        Consumer<Message> out =
            backend.reach() == Backend.Reach.FORWARDED
                ? message -> switchboard.fromEngine(HERE, message)
                : this::toBackend;
        clusterBackend = clusterBackends.admit(description, backend.reach(), false, out);
      } else {
        clusterBackends.update(clusterBackend, description);
      }
      return clusterBackend;
    }

    BackendDescription description() {
      return new BackendDescription(
          key,
          backend.name(),
          home,
          backend.controller().id(),
          backend.versions(),
          List.copyOf(announcements.values()));
    }

    void tellOthers(Kind kind, Consumer<Writer> body) {
      if (backend.reach() == Backend.Reach.FORWARDED) {
        Writer out = new Writer();
        body.accept(out);
        subscribers.forEach(engine -> send(engine, kind, out));
      }
    }

    void toEngine(EngineId engine, Message message) {
      if (!engine.equals(HERE)) {
        send(engine, Kind.FROM_BACKEND, key, message);
      } else if (clusterBackend != null) {
        commands.fromGuest(clusterBackend, message);
      }
    }

    private void toBackend(Message message) {
      ModuleLink link =
          message.module().equals(backend.controller().id())
              ? backend.controller()
              : links.get(message.module());
      if (link == null) {
        return;
      }
      if (message.type() == MessageType.OPENFLOW) {
        link.send(message.nxid(), message.datapath(), message.payload());
      } else {
        link.sendTopology(message.datapath(), new String(message.payload(), UTF_8));
      }
    }
  }
}
