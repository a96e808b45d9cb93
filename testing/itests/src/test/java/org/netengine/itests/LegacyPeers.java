package org.netengine.itests;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenFlowSocket;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/**
 * A shim and a backend that never notice a restart of the engine. The backend announces itself
 * once, sends no heartbeat, and has one module, which sends every packet to port 2.
 */
final class LegacyPeers implements AutoCloseable {
  private static final Version VERSION = Version.OF_13;
  private static final List<Protocol> SPOKEN = List.of(Protocol.openFlow(VERSION.wire()));
  private static final DatapathId DATAPATH = new DatapathId(1);

  private static final byte[] TABLE_MISS =
      FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))).encode(VERSION, 0);

  private final ZContext zeroMq = new ZContext();
  private final Queue<byte[]> fromSwitch = new ConcurrentLinkedQueue<>();
  private final String module;
  private final OpenFlowSocket bridge;
  private final ZMQ.Socket shim;
  private final ZMQ.Socket backend;
  private final CompletableFuture<Void> serving;
  private ModuleId moduleId = ModuleId.NONE;
  private volatile boolean closed;

  LegacyPeers(int corePort, Bridge bridge, String module) throws IOException {
    this.module = module;
    this.bridge = new OpenFlowSocket(bridge);
    this.bridge.send(Header.message(VERSION, Kind.HELLO, 0));
    this.bridge.read();
    // Open vSwitch sends no PACKET_IN on this kind of connection until it has a miss length.
    this.bridge.send(Header.message(VERSION, Kind.SET_CONFIG, 0, new byte[] {0, 0, -1, -1}));
    shim = dealer("shim", corePort);
    backend = dealer("backend-legacy", corePort);
    backend.send(Messages.announcement(ModuleId.NONE, "backend-legacy").encode());
    new Thread(this::readSwitch, "legacy-switch").start();
    serving =
        CompletableFuture.runAsync(this::serve, task -> new Thread(task, "legacy-peers").start());
  }

  private ZMQ.Socket dealer(String identity, int port) {
    ZMQ.Socket socket = zeroMq.createSocket(SocketType.DEALER);
    socket.setIdentity(identity.getBytes(UTF_8));
    socket.setHandshakeIvl(1000);
    socket.setReceiveTimeOut(5);
    socket.connect("tcp://127.0.0.1:" + port);
    return socket;
  }

  private void readSwitch() {
    try {
      while (true) {
        fromSwitch.add(bridge.read());
      }
    } catch (IOException e) {
      closed = true;
    }
  }

  private void serve() {
    try (zeroMq) {
      while (!closed) {
        for (byte[] openFlow; (openFlow = fromSwitch.poll()) != null; ) {
          shim.send(Messages.openFlow(0, ModuleId.NONE, DATAPATH, openFlow).encode());
        }
        for (byte[] frame; (frame = shim.recv()) != null; ) {
          toShim(Message.decode(frame));
        }
        for (byte[] frame; (frame = backend.recv()) != null; ) {
          toBackend(Message.decode(frame));
        }
      }
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private void toShim(Message message) throws IOException {
    if (message.type() == MessageType.HELLO) {
      shim.send(Messages.hello(message.module(), SPOKEN).encode());
      bridge.send(Header.message(VERSION, Kind.FEATURES_REQUEST, 0));
    } else {
      bridge.send(message.payload());
    }
  }

  private void toBackend(Message message) throws MalformedMessageException {
    if (message.type() == MessageType.MODULE_ACK && Payloads.name(message).equals(module)) {
      moduleId = message.module();
    } else if (message.type() == MessageType.MODULE_ACK) {
      backend.send(Messages.announcement(message.module(), module).encode());
      backend.send(Messages.hello(message.module(), SPOKEN).encode());
    } else if (message.type() == MessageType.OPENFLOW && message.module().equals(moduleId)) {
      if (Kind.of(message.payload()) == Kind.FEATURES_REPLY) {
        backend.send(Messages.openFlow(0, moduleId, DATAPATH, TABLE_MISS).encode());
      } else if (Kind.of(message.payload()) == Kind.PACKET_IN) {
        byte[] out =
            PacketOut.of(PacketIn.decode(message.payload()).packet(), List.of(Action.output(2)))
                .encode(VERSION, 0);
        backend.send(Messages.openFlow(message.nxid(), moduleId, DATAPATH, out).encode());
      }
      if (message.nxid() != 0) {
        backend.send(Messages.fence(message.nxid(), moduleId).encode());
      }
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    try (bridge) {
      serving.join();
    }
  }
}
