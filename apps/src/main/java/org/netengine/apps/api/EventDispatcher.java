package org.netengine.apps.api;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Payloads;
import org.netengine.netip.client.ModuleListener;
import org.netengine.netip.client.RemoteModule;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the core's messages into calls of an {@link App}, and fences each. */
final class EventDispatcher implements ModuleListener {
  private static final Logger LOG = LoggerFactory.getLogger(EventDispatcher.class);

  private static final int PORT_DELETED = 1;

  /** The same bit says "disabled" in a port's configuration and "no link" in its state. */
  private static final int DOWN = 1;

  private final App app;
  private final Executor executor;
  private final @Nullable TopologyFeed feed;
  private final Map<DatapathId, Switch> switches = new HashMap<>();

  /** The event that this thread is handling. The app's own threads handle none. */
  private final ThreadLocal<Integer> nxid = ThreadLocal.withInitial(() -> 0);

  private record AttachedSwitch(
      RemoteModule module, DatapathId id, Version version, ThreadLocal<Integer> nxid)
      implements Switch {
    @Override
    public void send(byte[] openFlow) {
      module.send(nxid.get(), id, openFlow);
    }
  }

  EventDispatcher(App app, Executor executor) {
    this.app = app;
    this.executor = executor;
    feed = app instanceof TopologyApp follower ? new TopologyFeed(follower) : null;
  }

  @Override
  public void received(RemoteModule module, Message message) {
    executor.execute(() -> handle(module, message));
  }

  private void handle(RemoteModule module, Message message) {
    nxid.set(message.nxid());
    try {
      if (message.type() == MessageType.OPENFLOW) {
        dispatch(module, message.datapath(), message.payload());
      } else if (Payloads.isSwitchDown(message)) {
        remove(message.datapath());
      } else if (feed != null
          && message.type() == MessageType.TOPOLOGY
          && switches.containsKey(message.datapath())) {
        feed.take(message.datapath(), message.payload());
      }
      module.fence(message.nxid());
    } catch (Throwable failure) {
      module.fail(message.nxid(), failure);
    } finally {
      nxid.set(0);
    }
  }

  private void dispatch(RemoteModule module, DatapathId datapath, byte[] openFlow) {
    Kind kind = Kind.of(openFlow);
    Version version = Header.version(openFlow);
    if (kind == Kind.ECHO_REQUEST) {
      byte[] reply =
          Header.message(version, Kind.ECHO_REPLY, Header.xid(openFlow), Header.body(openFlow));
      module.send(nxid.get(), datapath, reply);
    } else if (kind == Kind.FEATURES_REPLY) {
      remove(datapath);
      Switch sw = new AttachedSwitch(module, datapath, version, nxid);
      switches.put(datapath, sw);
      app.switchUp(sw);
    } else if (switches.containsKey(datapath) && app instanceof LoxiApp loxi) {
      loxi.message(switches.get(datapath), Loxi.decode(openFlow, OFMessage.class));
    } else if (switches.containsKey(datapath)) {
      deliver(module, switches.get(datapath), openFlow);
    }
  }

  private void deliver(RemoteModule module, Switch sw, byte[] openFlow) {
    switch (Kind.of(openFlow)) {
      case PACKET_IN -> app.packetIn(sw, PacketIn.decode(openFlow));
      case PORT_STATUS -> portStatus(sw, openFlow);
      case ERROR -> {
        Reader error = Reader.body(openFlow);
        LOG.warn(
            "Switch {} refused a message of {}: error type {}, code {}",
            sw.id(),
            module.name(),
            error.u16(),
            error.u16());
        app.received(sw, openFlow);
      }
      default -> app.received(sw, openFlow);
    }
  }

  private void portStatus(Switch sw, byte[] openFlow) {
    Reader status = Reader.body(openFlow);
    int reason = status.u8();
    int port = status.skip(7).port(sw.version());
    int addressAndName = sw.version() == Version.OF_10 ? 22 : 28;
    int configAndState = status.skip(addressAndName).u32() | status.u32();
    if (reason == PORT_DELETED || (configAndState & DOWN) != 0) {
      app.portDown(sw, port);
    } else {
      app.received(sw, openFlow);
    }
  }

  private void remove(DatapathId datapath) {
    Switch gone = switches.remove(datapath);
    if (gone != null) {
      app.switchDown(gone);
      if (feed != null) {
        feed.forget(datapath);
      }
    }
  }

  @Override
  public void detached(RemoteModule module) {
    executor.execute(() -> List.copyOf(switches.keySet()).forEach(this::remove));
  }
}
