package org.netengine.connectivity;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.netengine.api.Registration;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which switches are connected, and through which shim. */
final class Switches {
  private static final Logger LOG = LoggerFactory.getLogger(Switches.class);

  private static final int MAX_SWITCHES = 16_384;

  /** In every version; OpenFlow 1.0 adds its ports. */
  private static final int FEATURES_LENGTH = 32;

  private final PeerContext context;
  private final EarlyMessages waitingRoom;
  private final Map<DatapathId, SwitchConnection> links = new LinkedHashMap<>();
  private final List<SwitchObserver> observers = new CopyOnWriteArrayList<>();

  Switches(PeerContext context) {
    this.context = context;
    waitingRoom = new EarlyMessages(context);
  }

  List<SwitchLink> all() {
    return List.copyOf(links.values());
  }

  Registration observe(SwitchObserver observer) {
    observers.add(observer);
    links.values().forEach(observer::connected);
    return () -> observers.remove(observer);
  }

  Optional<Version> version(DatapathId datapath) {
    return Optional.ofNullable(links.get(datapath)).map(link -> Header.version(link.features()));
  }

  Optional<PeerIdentity> owner(DatapathId datapath) {
    return Optional.ofNullable(links.get(datapath)).map(SwitchConnection::owner);
  }

  /** Acts on a well-formed OpenFlow message from a shim. */
  void received(PeerIdentity shim, Message message) {
    byte[] openFlow = message.payload();
    SwitchConnection link = links.get(message.datapath());
    boolean features = Kind.of(openFlow) == Kind.FEATURES_REPLY;
    if (features && openFlow.length < FEATURES_LENGTH) {
      context.report(
          IncidentKinds.MALFORMED_OPENFLOW, shim, message, "it is too short for a FEATURES_REPLY");
    } else if (features && (link == null || isUnsolicited(message))) {
      connect(shim, message);
    } else if (link == null) {
      waitingRoom.hold(shim, message);
    } else if (checkOwner(shim, message) && (!features || isRouted(openFlow))) {
      deliver(link, openFlow);
    }
  }

  private void deliver(SwitchLink link, byte[] openFlow) {
    for (SwitchObserver observer : observers) {
      if (observer.takes(link, openFlow)) {
        return;
      }
    }
    context.listenerSlot().tell(listener -> listener.fromSwitch(link, openFlow));
  }

  private static boolean isUnsolicited(Message features) {
    return features.module().equals(ModuleId.NONE)
        && Header.xid(features.payload()) != EarlyMessages.XID
        && !isRouted(features.payload());
  }

  private static boolean isRouted(byte[] reply) {
    int xid = Header.xid(reply);
    return xid >= RequestRouter.FIRST_XID && xid <= RequestRouter.LAST_XID;
  }

  /** Whether no other shim has the message's switch. If one has, that is reported. */
  boolean checkOwner(PeerIdentity shim, Message message) {
    SwitchConnection link = links.get(message.datapath());
    if (link == null || link.owner().equals(shim)) {
      return true;
    }
    context.report(
        IncidentKinds.FOREIGN_SWITCH,
        shim,
        message,
        "the switch is connected through " + link.shim());
    return false;
  }

  private void connect(PeerIdentity shim, Message features) {
    DatapathId datapath = features.datapath();
    disconnect(datapath, "it connected again");
    if (links.size() == MAX_SWITCHES) {
      context.report(
          IncidentKinds.LIMIT_REACHED,
          shim,
          features,
          "there are " + MAX_SWITCHES + " switches already");
      return;
    }
    SwitchConnection link =
        new SwitchConnection(context.transport(), shim, datapath, features.payload());
    links.put(datapath, link);
    LOG.info(
        "Switch {} connected through {}, speaking OpenFlow {}", datapath, shim, link.version());
    context.listenerSlot().tell(listener -> listener.switchConnected(link));
    observers.forEach(observer -> observer.connected(link));
    for (byte[] held : waitingRoom.release(shim, datapath)) {
      deliver(link, held);
    }
  }

  void reportedDown(PeerIdentity shim, Message message) {
    waitingRoom.release(shim, message.datapath());
    if (checkOwner(shim, message)) {
      disconnect(message.datapath(), shim + " reports it down");
    }
  }

  void disconnectAll(PeerIdentity shim) {
    waitingRoom.discard(shim);
    List<SwitchConnection> owned =
        links.values().stream().filter(link -> link.owner().equals(shim)).toList();
    owned.forEach(SwitchConnection::cutOff);
    owned.forEach(link -> disconnect(link.id(), "its shim is gone"));
  }

  private void disconnect(DatapathId datapath, String cause) {
    SwitchConnection link = links.remove(datapath);
    if (link != null) {
      link.cutOff();
      LOG.info("Switch {} disconnected: {}", datapath, cause);
      context.listenerSlot().tell(listener -> listener.switchDisconnected(link));
      observers.forEach(observer -> observer.disconnected(link));
    }
  }
}
