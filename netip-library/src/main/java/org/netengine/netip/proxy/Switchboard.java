package org.netengine.netip.proxy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.ModuleId;

/**
 * Stands between one backend and the engines of a cluster, so that the backend sees one core. It
 * has no thread or socket of its own, and one thread at a time may use it.
 *
 * @param <E> names an engine
 */
public final class Switchboard<E> {
  /** In a cluster, the bits of an {@code nxid} above these are the number of its engine. */
  public static final int EVENT_BITS = 26;

  private static final int MAX_HELD = 65_536;
  private static final int OPENFLOW_PACKET_OUT = 13;

  private final class Route {
    final E owner;
    final long epoch;

    /** One less than the epoch if the owner is only presumed, as its predecessor was lost. */
    long earliestEpoch;

    @Nullable E heir;

    /** The latest attempt at a migration that has begun or been given up. */
    int ticket;

    /** From the heir. They must not overtake the owner's last messages. */
    final List<Message> held = new ArrayList<>(0);

    Route(E owner, long epoch) {
      this.owner = owner;
      this.epoch = epoch;
      earliestEpoch = epoch;
    }
  }

  private final BiConsumer<E, Message> toEngine;
  private final Consumer<Message> toBackend;
  private final Map<DatapathId, Route> routes = new HashMap<>();
  private final Map<Integer, E> byNumber = new HashMap<>();

  public Switchboard(BiConsumer<E, Message> toEngine, Consumer<Message> toBackend) {
    this.toEngine = toEngine;
    this.toBackend = toBackend;
  }

  /**
   * Whether a message goes to the engine of its event, whoever owns its switch. A packet does, as
   * it must stay if the composition drops the packet that it answers.
   */
  public static boolean belongsToItsEvent(Message message) {
    byte[] payload = message.payload();
    return message.type() == MessageType.FENCE
        || (message.nxid() != 0
            && message.type() == MessageType.OPENFLOW
            && payload.length > 1
            && payload[1] == OPENFLOW_PACKET_OUT);
  }

  public void fromBackend(Message message) {
    if (belongsToItsEvent(message)) {
      E engine = byNumber.get(message.nxid() >>> EVENT_BITS);
      if (engine != null) {
        toEngine.accept(engine, message);
      }
      return;
    }
    Route route = routes.get(message.datapath());
    if (route != null) {
      E heir = route.heir;
      toEngine.accept(route.owner, message);
      if (heir != null) {
        toEngine.accept(heir, message);
      }
    }
  }

  public void fromEngine(E engine, Message message) {
    Optional<Notice> notice = Notice.in(message);
    if (notice.isPresent()) {
      take(engine, notice.get(), message.module());
      return;
    }
    if (message.nxid() != 0) {
      byNumber.put(message.nxid() >>> EVENT_BITS, engine);
    }
    Route route = routes.computeIfAbsent(message.datapath(), unused -> new Route(engine, 0));
    if (engine.equals(route.owner)) {
      toBackend.accept(message);
    } else if (engine.equals(route.heir)
        && route.held.add(message)
        && route.held.size() > MAX_HELD) {
      inherit(message.datapath(), route);
    }
  }

  private void take(E engine, Notice notice, ModuleId backend) {
    DatapathId datapath = notice.datapath();
    Route route = routes.get(datapath);
    if (notice.event() == Notice.Event.OWNED) {
      owned(engine, notice, route);
    } else if (route == null || notice.epoch() != route.epoch) {
      return;
    } else if (notice.event() == Notice.Event.RELEASED && engine.equals(route.owner)) {
      inherit(datapath, route);
    } else if (notice.event() == Notice.Event.WANTED && notice.ticket() > route.ticket) {
      route.heir = engine;
      route.ticket = notice.ticket();
      Message answer =
          new Notice(Notice.Event.COPIED, datapath, route.epoch, route.ticket).toMessage(backend);
      toEngine.accept(engine, answer);
      toEngine.accept(route.owner, answer);
    }
  }

  private void owned(E engine, Notice notice, @Nullable Route route) {
    if (route != null
        && engine.equals(route.owner)
        && notice.epoch() == route.epoch
        && notice.ticket() < route.ticket) {
      return; // The next attempt's target has overtaken this notice.
    }
    if (route == null || notice.epoch() - route.earliestEpoch >= 0) {
      Route next = new Route(engine, notice.epoch());
      next.ticket = notice.ticket();
      routes.put(notice.datapath(), next);
      if (route != null && engine.equals(route.heir)) {
        route.held.forEach(toBackend);
      }
    }
  }

  private void inherit(DatapathId datapath, Route route) {
    if (route.heir == null) {
      routes.remove(datapath);
    } else {
      routes.put(datapath, new Route(route.heir, route.epoch + 1));
      route.held.forEach(toBackend);
    }
  }

  /** The way to an engine has broken. Its switches stay known until another engine speaks up. */
  public void lost(E engine) {
    byNumber.values().removeIf(engine::equals);
    Map.copyOf(routes)
        .forEach(
            (datapath, route) -> {
              if (engine.equals(route.owner)) {
                inherit(datapath, route);
                // If only the connection broke, that engine keeps the switch and says so later.
                Optional.ofNullable(routes.get(datapath))
                    .ifPresent(presumed -> presumed.earliestEpoch = route.epoch);
              } else if (engine.equals(route.heir)) {
                route.heir = null;
                route.held.clear();
              }
            });
  }
}
