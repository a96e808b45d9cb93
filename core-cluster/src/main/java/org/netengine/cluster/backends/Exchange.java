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
import org.netengine.cluster.JoinedCluster;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.ModuleId;
import org.netengine.netip.proxy.Switchboard;

/**
 * Makes guests of backends. For one that knows only this engine, it runs the {@link Switchboard}
 * that others have themselves, with the mesh in place of their sockets.
 */
public final class Exchange {
  private static final String TOPIC = "backends";

  /** Stands for this engine on a switchboard, in all its terms. */
  private static final EngineId HERE = new EngineId("", -1);

  /** The first byte of a message. All but the first two then have a backend's key. */
  private enum Word {
    /** An engine has begun to serve, or has a new connection, and asks for the other's backends. */
    ASK,
    DESCRIBED,
    GONE,
    GREETED,
    FROM_BACKEND,
    TO_BACKEND
  }

  private static final List<Word> WORDS = List.of(Word.values());

  /** Takes what a backend sends. */
  public interface Commands {
    void fromGuest(Guest guest, Message message);
  }

  private final JoinedCluster cluster;
  private final Guests guests;
  private final Commands commands;
  private final Map<Backend, Attached> attached = new HashMap<>();
  private final Map<String, Attached> forwarded = new HashMap<>();
  private final Map<EngineId, Map<String, Guest>> remote = new HashMap<>();

  /** The engines that have asked since the connection to them was made. */
  private final Set<EngineId> subscribers = new HashSet<>();

  private long lastAnnouncement;

  public Exchange(JoinedCluster cluster, Guests guests, Commands commands) {
    this.cluster = cluster;
    this.guests = guests;
    this.commands = commands;
  }

  /** Call this once, on the loop. */
  public void start() {
    cluster.receive(TOPIC, (sender, message) -> received(sender, Reader.of(message)));
    cluster.watchLinks(
        (engine, up) -> {
          if (up) {
            send(engine, Word.ASK, new Writer());
          } else {
            subscribers.remove(engine);
            forwarded.values().forEach(backend -> backend.switchboard.lost(engine));
            Stream.ofNullable(remote.remove(engine))
                .flatMap(it -> it.values().stream())
                .forEach(guests::remove);
          }
        });
  }

  public void modulesChanged(Backend backend) {
    attach(backend).describe();
  }

  public void greetedAgain(Backend backend) {
    Attached known = attach(backend);
    guests.greetedAgain(known.describe());
    known.tellOthers(Word.GREETED, out -> out.text(known.key));
  }

  private Attached attach(Backend backend) {
    return attached.computeIfAbsent(backend, Attached::new);
  }

  public void disconnected(Backend backend) {
    Attached gone = attached.remove(backend);
    if (gone != null) {
      gone.tellOthers(Word.GONE, out -> out.text(gone.key));
      forwarded.remove(gone.key);
      Optional.ofNullable(gone.guest).ifPresent(guests::remove);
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
    return Optional.ofNullable(attach(link.backend()).guest).map(guest -> guest.link(link.id()));
  }

  /** The names of the backends that know no other engine. */
  public List<String> forwardedBackends() {
    return forwarded.values().stream().map(it -> it.backend.name()).sorted().toList();
  }

  private void send(EngineId engine, Word word, Writer body) {
    cluster.send(engine, TOPIC, new Writer().u8(word.ordinal()).bytes(body.toBytes()).toBytes());
  }

  private void send(EngineId engine, Word word, String key, Message message) {
    cluster.send(
        engine, TOPIC, new Writer().u8(word.ordinal()).text(key).bytes(message.encode()).toBytes());
  }

  private void received(EngineId sender, Reader in) {
    Map<String, Guest> theirs = remote.computeIfAbsent(sender, unused -> new HashMap<>());
    switch (WORDS.get(in.u8())) {
      case ASK -> subscribe(sender);
      case DESCRIBED -> described(sender, theirs, Description.read(in));
      case GONE -> Optional.ofNullable(theirs.remove(in.text())).ifPresent(guests::remove);
      case GREETED -> Optional.ofNullable(theirs.get(in.text())).ifPresent(guests::greetedAgain);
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
      send(engine, Word.ASK, new Writer());
      for (Attached backend : forwarded.values()) {
        Writer out = new Writer();
        backend.description().write(out);
        send(engine, Word.DESCRIBED, out);
      }
    }
  }

  private void described(EngineId home, Map<String, Guest> theirs, Description description) {
    String key = description.key();
    Guest known = theirs.get(key);
    if (known == null) {
      theirs.put(
          key,
          guests.admit(
              description,
              Backend.Reach.FORWARDED,
              true,
              it -> send(home, Word.TO_BACKEND, key, it)));
    } else {
      guests.update(known, description);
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
    @Nullable Guest guest;
    private Map<ModuleLink, Description.Announcement> announcements = Map.of();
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

    Guest describe() {
      Map<ModuleLink, Description.Announcement> now = new LinkedHashMap<>();
      for (ModuleLink link : backend.modules()) {
        lastAnnouncement =
            Math.max(
                lastAnnouncement + 1, TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis()));
        now.put(
            link,
            announcements.getOrDefault(
                link, new Description.Announcement(link.name(), link.id(), lastAnnouncement)));
      }
      announcements = now;
      links = now.keySet().stream().collect(Collectors.toMap(ModuleLink::id, link -> link));
      Description description = description();
      tellOthers(Word.DESCRIBED, description::write);
      if (guest == null) {
        Consumer<Message> out =
            backend.reach() == Backend.Reach.FORWARDED
                ? message -> switchboard.fromEngine(HERE, message)
                : this::toBackend;
        guest = guests.admit(description, backend.reach(), false, out);
      } else {
        guests.update(guest, description);
      }
      return guest;
    }

    Description description() {
      return new Description(
          key,
          backend.name(),
          home,
          backend.controller().id(),
          backend.versions(),
          List.copyOf(announcements.values()));
    }

    void tellOthers(Word word, Consumer<Writer> body) {
      if (backend.reach() == Backend.Reach.FORWARDED) {
        Writer out = new Writer();
        body.accept(out);
        subscribers.forEach(engine -> send(engine, word, out));
      }
    }

    void toEngine(EngineId engine, Message message) {
      if (!engine.equals(HERE)) {
        send(engine, Word.FROM_BACKEND, key, message);
      } else if (guest != null) {
        commands.fromGuest(guest, message);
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
