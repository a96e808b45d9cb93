package org.netengine.floodlight;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.netengine.floodlight.Connections.Connection;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Payloads;
import org.netengine.netip.client.RemoteModule;

/** Takes the core's messages into Floodlight, and fences each. It runs on the worker's thread. */
final class Dispatcher {
  private static final int REDIAL_SECONDS = 2;

  private final Floodlight floodlight;
  private final Listeners listeners;
  private final Connections connections;
  private final LoxiBridge codec;
  private final RemoteModule controller;
  private final ListenerThread worker;
  private final Map<DatapathId, VirtualSwitch> switches = new HashMap<>();

  Dispatcher(
      Floodlight floodlight,
      Listeners listeners,
      Connections connections,
      LoxiBridge codec,
      RemoteModule controller,
      ListenerThread worker) {
    this.floodlight = floodlight;
    this.listeners = listeners;
    this.connections = connections;
    this.codec = codec;
    this.controller = controller;
    this.worker = worker;
  }

  void take(RemoteModule addressee, Message message) {
    if (Payloads.isSwitchDown(message)) {
      withdraw(addressee, message.datapath());
    } else if (message.type() == MessageType.OPENFLOW && Header.isWellFormed(message.payload())) {
      takeOpenFlow(addressee, message);
      return;
    }
    addressee.fence(message.nxid());
  }

  private void takeOpenFlow(RemoteModule addressee, Message message) {
    byte[] openFlow = message.payload();
    DatapathId id = message.datapath();
    Kind kind = Kind.of(openFlow);
    if (kind == Kind.FEATURES_REPLY && !addressee.equals(controller) && Header.xid(openFlow) == 0) {
      switches
          .computeIfAbsent(id, unknown -> new VirtualSwitch(features -> connect(id, features)))
          .introduce(addressee, openFlow);
    }
    VirtualSwitch target = switches.get(id);
    if (kind == Kind.ECHO_REQUEST) {
      addressee.send(
          message.nxid(), id, sameHeader(openFlow, Kind.ECHO_REPLY, Header.body(openFlow)));
    }
    if (target == null || kind == Kind.ECHO_REQUEST) {
      addressee.fence(message.nxid());
      return;
    }
    switch (kind) {
      case FEATURES_REPLY -> {
        target.connectIfNeeded(openFlow);
        target.hold(() -> addressee.fence(message.nxid()));
      }
      case PACKET_IN, FLOW_REMOVED -> target.hold(() -> deliver(target, addressee, message));
      default -> worker.guard(() -> deliver(target, addressee, message));
    }
    for (Runnable work = target.release(); work != null; work = target.release()) {
      worker.guard(work);
    }
  }

  private void deliver(VirtualSwitch target, RemoteModule addressee, Message message) {
    try {
      Connection connection = target.connection();
      if (connection != null) {
        listeners.adopt(floodlight);
        Object decoded = codec.decode(message.payload());
        listeners.during(addressee, message, decoded, () -> connection.deliver(decoded));
      }
      addressee.fence(message.nxid());
    } catch (FloodlightException e) {
      addressee.fail(message.nxid(), Objects.requireNonNullElse(e.getCause(), e));
    } catch (RuntimeException e) {
      addressee.fail(message.nxid(), e);
    }
  }

  private Connection connect(DatapathId id, byte[] features) {
    return connections.open(
        floodlight, id, features, ended -> worker.execute(() -> redial(id, ended, features)));
  }

  /** Comes back after Floodlight has hung up, as a real switch would. */
  private void redial(DatapathId id, Connection ended, byte[] features) {
    VirtualSwitch target = switches.get(id);
    if (target != null && ended.equals(target.connection())) {
      target.disconnect();
      CompletableFuture.delayedExecutor(REDIAL_SECONDS, TimeUnit.SECONDS, worker)
          .execute(() -> controller.send(0, id, sameHeader(features, Kind.FEATURES_REQUEST)));
    }
  }

  private static byte[] sameHeader(byte[] model, Kind kind, byte... body) {
    return Header.message(Header.version(model), kind, Header.xid(model), body);
  }

  private void withdraw(RemoteModule module, DatapathId id) {
    VirtualSwitch target = switches.get(id);
    if (target != null && !target.withdraw(module)) {
      switches.remove(id);
      target.disconnect();
    }
  }

  /** The core is lost, and with it every switch. */
  void disconnectAll() {
    switches.values().forEach(target -> worker.guard(target::disconnect));
    switches.clear();
  }
}
