package org.netengine.connectivity;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.netengine.api.network.Incidents;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Payloads;
import org.netengine.netip.access.Guard;
import org.netengine.netip.access.Permit;
import zmq.Msg;

/**
 * Stands between the socket and the peers while CURVE is on. The socket knows each connection by a
 * random route. This gives a route the identity that it asks for, if its key may have that.
 */
final class PeerAuthenticator implements Transport {
  /** Well above the most shims and backends. */
  private static final int MAX_OWNERS = 8192;

  private record Visitor(PeerIdentity identity, Permit permit) {}

  private final Transport socket;
  private final Guard guard;
  private final ModuleDirectory directory;
  private final Incidents incidents;

  /** By route. One whose identity has moved to a later route stays here until it closes. */
  private final Map<PeerIdentity, Visitor> visitors = new HashMap<>();

  /** By identity. */
  private final Map<PeerIdentity, PeerIdentity> routes = new HashMap<>();

  /** The key that had each identity last, oldest first. It stays the owner while it is away. */
  private final Map<PeerIdentity, Permit> owners = new LinkedHashMap<>();

  PeerAuthenticator(Transport socket, Guard guard, ModuleDirectory directory, Incidents incidents) {
    this.socket = socket;
    this.guard = guard;
    this.directory = directory;
    this.incidents = incidents;
  }

  @Override
  public void send(PeerIdentity peer, Message message) {
    PeerIdentity route = routes.get(peer);
    if (route != null) {
      socket.send(route, message);
    }
  }

  @Override
  public boolean probe(PeerIdentity peer, Message message) {
    PeerIdentity route = routes.get(peer);
    return route != null && socket.probe(route, message);
  }

  /** A receiver for the socket, which passes on to the peers what the sender's key allows. */
  Receiver before(Receiver peers) {
    return new Receiver() {
      @Override
      public void received(PeerIdentity route, Msg frame) {
        if (!visitors.containsKey(route)) {
          guard
              .caller(frame)
              .ifPresentOrElse(
                  caller -> admit(route, caller),
                  () ->
                      incidents.report(
                          Guard.UNKNOWN_KEY, () -> "ignored a frame with no allowed key"));
        }
        received(route, frame.data());
      }

      @Override
      public void received(PeerIdentity route, byte[] frame) {
        current(route)
            .filter(visitor -> maySend(visitor, frame))
            .ifPresent(visitor -> peers.received(visitor.identity(), frame));
      }

      @Override
      public void disconnected(PeerIdentity route) {
        Optional<PeerIdentity> identity = current(route).map(Visitor::identity);
        visitors.remove(route);
        identity.ifPresent(routes::remove);
        identity.ifPresent(peers::disconnected);
      }

      @Override
      public void undeliverable(PeerIdentity route) {
        current(route).map(Visitor::identity).ifPresent(peers::undeliverable);
      }

      @Override
      public void overflowed(PeerIdentity route, String cause) {
        current(route).ifPresent(visitor -> peers.overflowed(visitor.identity(), cause));
      }
    };
  }

  private Optional<Visitor> current(PeerIdentity route) {
    return Optional.ofNullable(visitors.get(route))
        .filter(visitor -> route.equals(routes.get(visitor.identity())));
  }

  private void admit(PeerIdentity route, Guard.Caller caller) {
    Permit permit = caller.permit();
    PeerIdentity identity =
        caller.identity().isEmpty() ? route : PeerIdentity.of(caller.identity());
    if (identity.isShim() != (permit.role() == Permit.Role.SHIM)) {
      incidents.report(Guard.WRONG_ROLE, () -> permit + " cannot have the identity " + identity);
    } else if (isAnothers(identity, permit)) {
      incidents.report(
          IncidentKinds.FOREIGN_IDENTITY,
          () -> permit + " asked for " + identity + ", which is another key's");
    } else {
      visitors.put(route, new Visitor(identity, permit));
      routes.put(identity, route);
      owners.remove(identity);
      owners.put(identity, permit);
      if (owners.size() > MAX_OWNERS) {
        owners.keySet().stream()
            .filter(old -> !routes.containsKey(old))
            .findFirst()
            .ifPresent(owners::remove);
      }
    }
  }

  private boolean isAnothers(PeerIdentity identity, Permit permit) {
    Permit owner = owners.get(identity);
    if (owner != null && owner.publicKey().equals(permit.publicKey())) {
      return false;
    }
    // The modules of an earlier run come with the identity.
    return (owner != null && guard.isInForce(owner))
        || directory.modulesOf(identity).stream()
            .anyMatch(module -> !permit.modules().contains(module.name()));
  }

  private boolean maySend(Visitor visitor, byte[] frame) {
    Optional<String> foreign =
        announcedModule(visitor.identity(), frame)
            .filter(name -> !visitor.permit().modules().contains(name));
    foreign.ifPresent(
        name ->
            incidents.report(
                IncidentKinds.FOREIGN_MODULE_NAME,
                () -> visitor.permit() + " may not announce the module " + name));
    return foreign.isEmpty();
  }

  private Optional<String> announcedModule(PeerIdentity sender, byte[] frame) {
    if (frame.length < Message.HEADER_LENGTH
        || MessageType.ofCode(frame[1]) != MessageType.MODULE_ANN) {
      return Optional.empty();
    }
    try {
      Message message = Message.decode(frame);
      return Optional.of(Payloads.name(message))
          .filter(name -> !directory.announcesBackend(sender, message.module(), name));
    } catch (MalformedMessageException e) {
      return Optional.empty(); // The peers refuse it too, and count it.
    }
  }
}
