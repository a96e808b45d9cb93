package org.netengine.connectivity;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.netengine.api.Registration;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;

/** Everything that is attached to the core. It decodes each frame and gives it to its side. */
final class Peers implements Transport.Receiver {
  /** A peer that is closing refuses messages just as a full one does, but says so soon after. */
  private static final Duration CLOSING_TIME = Duration.ofSeconds(1);

  private final PeerContext context;
  private final MessageTap tap;
  private final Switches switches;
  private final Shims shims;
  private final Backends backends;
  private final BiConsumer<PeerIdentity, Message> relayFromShim;
  private final BiConsumer<ModuleLink, Message> relayFromModule;
  private final Map<PeerIdentity, Registration> suspectedFull = new HashMap<>();

  Peers(PeerContext context, ModuleDirectory directory, MessageTap tap) {
    this.tap = tap;
    this.context = context;
    switches = new Switches(context);
    shims = new Shims(context, switches);
    backends = new Backends(context, directory, shims::supported, switches::version);
    OpaqueRelay relay = new OpaqueRelay(context, shims, switches, backends);
    relayFromShim = relay::fromShim;
    relayFromModule = relay::fromModule;
  }

  /** Starts the timers that find shims and notice silent backends. */
  void watch() {
    shims.watch();
    backends.watch();
    backends.awaitSurvivors();
  }

  /** Seats a listener, and tells it what is connected already. */
  void introduceTo(NetworkListener newListener) {
    ListenerSlot listenerSlot = context.listenerSlot();
    listenerSlot.admit(newListener);
    switches.all().forEach(link -> listenerSlot.tell(listener -> listener.switchConnected(link)));
    backends
        .connectedModules()
        .toList()
        .forEach(link -> listenerSlot.tell(listener -> listener.moduleConnected(link)));
  }

  Switches switches() {
    return switches;
  }

  Backends backends() {
    return backends;
  }

  @Override
  public void received(PeerIdentity peer, byte[] frame) {
    try {
      received(peer, Message.decode(frame));
    } catch (MalformedMessageException e) {
      refuse(peer, e);
    }
  }

  void received(PeerIdentity peer, Message message) {
    tap.received(peer, message);
    try {
      if (peer.isShim()) {
        shims.received(peer, message, relayFromShim);
      } else {
        backends.received(peer, message, relayFromModule);
      }
    } catch (MalformedMessageException e) {
      refuse(peer, e);
    }
  }

  private void refuse(PeerIdentity peer, MalformedMessageException cause) {
    context
        .incidents()
        .report(
            IncidentKinds.MALFORMED_MESSAGE,
            () -> "ignored a frame from " + peer + ": " + cause.getMessage());
  }

  @Override
  public void disconnected(PeerIdentity peer) {
    Registration suspicion = suspectedFull.remove(peer);
    if (suspicion != null) {
      suspicion.close();
    }
    disconnect(peer, "its connection closed");
  }

  @Override
  public void undeliverable(PeerIdentity peer) {
    suspectedFull.computeIfAbsent(
        peer, unused -> context.timers().schedule(CLOSING_TIME, () -> stayedFull(peer)));
    disconnect(peer, "it takes no more messages");
  }

  private void stayedFull(PeerIdentity peer) {
    suspectedFull.remove(peer);
    context.incidents().report(IncidentKinds.SEND_OVERFLOW, () -> peer + " takes no more messages");
  }

  @Override
  public void overflowed(PeerIdentity peer, String cause) {
    context
        .incidents()
        .report(
            IncidentKinds.SEND_OVERFLOW,
            () -> peer + " is cut off until it reads again, as " + cause);
    disconnect(peer, cause);
  }

  private void disconnect(PeerIdentity peer, String cause) {
    shims.disconnect(peer, cause);
    backends.disconnect(peer, cause);
  }
}
