package org.netengine.globalfib.paths.install;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.ModuleListener;
import org.netengine.netip.client.RemoteModule;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The module that stands for all end-to-end rules in a composition. It attaches as any other does,
 * and abstains on every packet that it is asked about.
 */
public final class PathModule implements Registration {
  private static final Logger LOG = LoggerFactory.getLogger(PathModule.class);
  private static final AtomicInteger STARTED = new AtomicInteger();

  private static final int MAX_HELD = 1024;

  /** A packet that waits for the entries of its destination address. */
  record Held(RemoteModule module, int nxid, DatapathId datapath, Version version, PacketIn event) {
    void send(List<Action> actions) {
      module.send(nxid, datapath, PacketOut.of(event.packet(), actions).encode(version, 0));
    }
  }

  private final BlockingQueue<Held> held = new ArrayBlockingQueue<>(MAX_HELD);
  private final Map<DatapathId, ModuleSession> sessions = new ConcurrentHashMap<>();
  private final AtomicInteger lastXid = new AtomicInteger();
  private final BackendClient client;
  private final Runnable changed;

  /** Starts to attach. {@code changed} hears of each switch that comes or goes. */
  public PathModule(CoreAddress core, String name, Runnable changed) {
    this.changed = changed;
    client =
        new BackendClient(
            core,
            "backend-globalfib-" + ProcessHandle.current().pid() + "-" + STARTED.incrementAndGet(),
            Stream.of(Version.OF_13, Version.OF_14)
                .map(it -> Protocol.openFlow(it.wire()))
                .toList(),
            (controller, message) -> {});
    client.addModule(name, new Listener());
    client.start();
  }

  Map<DatapathId, ModuleSession> sessions() {
    return Map.copyOf(sessions);
  }

  List<Held> takeHeld() {
    List<Held> taken = new ArrayList<>();
    held.drainTo(taken);
    return taken;
  }

  private void end(DatapathId datapath) {
    ModuleSession gone = sessions.remove(datapath);
    if (gone != null) {
      gone.end();
      changed.run();
    }
  }

  @Override
  public void close() {
    client.close();
    sessions.keySet().forEach(this::end);
  }

  private final class Listener implements ModuleListener {
    private long dropped;

    @Override
    public void received(RemoteModule module, Message message) {
      if (message.type() == MessageType.OPENFLOW) {
        take(module, message.nxid(), message.datapath(), message.payload());
      } else if (Payloads.isSwitchDown(message)) {
        end(message.datapath());
      }
      module.fence(message.nxid());
    }

    private void take(RemoteModule module, int nxid, DatapathId datapath, byte[] message) {
      Version version = Header.version(message);
      switch (Kind.of(message)) {
        case FEATURES_REPLY -> {
          end(datapath);
          sessions.put(datapath, new ModuleSession(module, datapath, version, lastXid));
          changed.run();
        }
        case ECHO_REQUEST ->
            module.send(
                0,
                datapath,
                Header.message(
                    version, Kind.ECHO_REPLY, Header.xid(message), Header.body(message)));
        case ERROR, BARRIER_REPLY, MULTIPART_REPLY ->
            Optional.ofNullable(sessions.get(datapath)).ifPresent(it -> it.answered(message));
        case PACKET_IN -> hold(new Held(module, nxid, datapath, version, PacketIn.decode(message)));
        default -> {}
      }
    }

    private void hold(Held packet) {
      if (!RouteEntry.isClassifier(packet.event.cookie())) {
        return;
      }
      if (held.offer(packet)) {
        changed.run();
      } else if (Long.bitCount(++dropped) == 1) {
        LOG.warn("A packet was dropped, as too many wait for MAC labels ({} so far)", dropped);
      }
    }

    @Override
    public void detached(RemoteModule module) {
      sessions.keySet().forEach(PathModule.this::end);
    }
  }
}
