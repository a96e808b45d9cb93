package org.netengine.floodlight;

import static org.netengine.floodlight.Installation.CORE;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.netengine.floodlight.Installation.Body;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.netip.Message;
import org.netengine.netip.client.RemoteModule;

/**
 * Makes modules of Floodlight's message listeners. Each is put behind a gate that opens only for
 * its own events. Shared listeners have no gate, and come before all that do.
 */
final class Listeners {
  private static final String LISTENER = CORE + "IOFMessageListener";
  private static final ThreadLocal<Delivery> CURRENT = new ThreadLocal<>();

  /** An event, with the form in which Floodlight gets it. */
  private record Delivery(
      CommandOrigin addressee,
      Message event,
      Object decoded,
      AtomicBoolean arrived,
      AtomicReference<FloodlightException> failure) {}

  private final Set<String> shared;
  private final CommandOrigins authors;
  private final Function<String, RemoteModule> announce;
  private final Decisions decisions;
  private final ReflectiveCall getName;
  private final ReflectiveCall receive;
  private final Object carryOn;
  private final Function<Map<String, Body>, Object> newListener;
  private final Map<String, RemoteModule> modules = new HashMap<>();
  private final Set<String> hearPackets = new HashSet<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  Listeners(
      Installation installation,
      Set<String> shared,
      CommandOrigins authors,
      Function<String, RemoteModule> announce) {
    this.shared = shared;
    this.authors = authors;
    this.announce = announce;
    decisions = new Decisions(installation);
    getName = installation.method(LISTENER, "getName");
    receive =
        installation.method(LISTENER, "receive", "IOFSwitch", "OFMessage", "FloodlightContext");
    carryOn = installation.constant(CORE + "IListener$Command", "CONTINUE");
    newListener =
        installation.implementer(
            LISTENER,
            Set.of("getName", "receive", "isCallbackOrderingPrereq", "isCallbackOrderingPostreq"));
  }

  /** Puts a gate before each listener that has registered since the last call. */
  void adopt(Floodlight floodlight) {
    floodlight
        .listeners()
        .forEach(
            (type, listeners) -> {
              for (Object listener : (List<?>) listeners) {
                if (seen.contains(listener)) {
                  continue;
                }
                String name = nameOf(listener);
                if (shared.contains(name)) {
                  seen.add(listener);
                } else {
                  floodlight.replaceListener(type, listener, gate(listener, name));
                  if (type.toString().equals("PACKET_IN")) {
                    hearPackets.add(name);
                  }
                }
              }
            });
  }

  private String nameOf(Object listener) {
    return getName.run(listener) instanceof String name && !name.isBlank()
        ? name
        : listener.getClass().getName();
  }

  boolean hasModules() {
    return !modules.isEmpty();
  }

  private Object gate(Object listener, String name) {
    RemoteModule module = modules.computeIfAbsent(name, announce);
    authors.add(listener, module);
    Object gate =
        newListener.apply(
            Map.of(
                "getName", arguments -> name,
                "toString", arguments -> name,
                "isCallbackOrderingPrereq",
                    arguments -> shared.contains(String.valueOf(arguments[1])),
                "isCallbackOrderingPostreq", arguments -> false,
                "receive", arguments -> admit(listener, module, arguments)));
    seen.add(gate);
    return gate;
  }

  /**
   * Opens the addressee's gate while Floodlight dispatches an event.
   *
   * @throws FloodlightException if the addressee threw, also if Floodlight caught that
   */
  void during(RemoteModule addressee, Message event, Object decoded, Runnable dispatch) {
    CommandOrigin author = new CommandOrigin(addressee, event.nxid());
    Delivery delivery =
        new Delivery(author, event, decoded, new AtomicBoolean(), new AtomicReference<>());
    CURRENT.set(delivery);
    try {
      authors.as(
          author,
          () -> {
            dispatch.run();
            return true;
          });
      FloodlightException failure = delivery.failure().get();
      if (failure != null) {
        throw failure;
      }
      if (!delivery.arrived().get() && hearPackets.contains(addressee.name())) {
        // A shared listener stopped it. Silence would pass for the module's consent, and last.
        drop(author, event);
      }
    } finally {
      CURRENT.remove();
    }
  }

  @SuppressWarnings("ReferenceEquality") // An equal message would be another event.
  private Object admit(Object listener, RemoteModule module, Object[] arguments) {
    Object message = arguments[1];
    Object context = arguments[2];
    Delivery delivery = CURRENT.get();
    if (delivery == null || delivery.decoded() != message) {
      // Floodlight also shows listeners what is written to a switch.
      return authors.as(new CommandOrigin(module, 0), () -> receive.on(listener, arguments));
    }
    CommandOrigin addressee = delivery.addressee();
    if (addressee.module().equals(module)) {
      delivery.arrived().set(true);
      boolean droppedBefore = decisions.saysDrop(context);
      Object command;
      try {
        command = receive.run(listener, arguments);
      } catch (FloodlightException e) {
        delivery.failure().set(e);
        return carryOn;
      }
      if (!droppedBefore && decisions.saysDrop(context)) {
        drop(addressee, delivery.event());
      }
      return command == null ? carryOn : command;
    }
    return carryOn;
  }

  private static void drop(CommandOrigin author, Message event) {
    byte[] packetIn = event.payload();
    if (Kind.of(packetIn) == Kind.PACKET_IN) {
      PacketOut nowhere = PacketOut.of(PacketIn.decode(packetIn), List.of());
      author.send(event.datapath(), nowhere.encode(Header.version(packetIn), 0));
    }
  }
}
