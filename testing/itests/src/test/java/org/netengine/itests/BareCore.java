package org.netengine.itests;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** Shakes hands with one shim or backend, and leaves every other message to the test. */
final class BareCore implements AutoCloseable {
  private static final ModuleId CORE = new ModuleId(Integer.MAX_VALUE);

  private final ZContext context = new ZContext();
  private final ZMQ.Socket socket = context.createSocket(SocketType.ROUTER);
  private final Map<String, ModuleId> ids = new HashMap<>();
  private byte[] peer;

  BareCore(int portOffset) {
    socket.setRouterHandover(true);
    socket.setReceiveTimeOut((int) Child.PATIENCE.toMillis());
    socket.bind(CoreAddress.withOffset("127.0.0.1", portOffset).toString());
  }

  /** Waits for a backend and for these of its modules. */
  void awaitBackend(String... modules) throws MalformedMessageException {
    Message message = receive();
    while (message.type() != MessageType.HELLO) {
      message = receive();
    }
    ids.put("controller", message.module());
    for (String module : modules) {
      requireNonNull(id(module), module + " was not announced");
    }
  }

  ModuleId id(String module) {
    return ids.get(module);
  }

  /** The next message that is no part of a handshake, and no heartbeat. */
  Message next() throws MalformedMessageException {
    long deadline = System.nanoTime() + Child.PATIENCE.toNanos();
    while (System.nanoTime() - deadline < 0) {
      Message message = receive();
      if (message.type() == MessageType.OPENFLOW
          || message.type() == MessageType.FENCE
          || message.type() == MessageType.TOPOLOGY) {
        return message;
      }
    }
    throw new AssertionError("only heartbeats came");
  }

  private Message receive() throws MalformedMessageException {
    peer = requireNonNull(socket.recv(), "nothing came");
    Message message = Message.decode(socket.recv());
    if (message.type() == MessageType.MODULE_ANN) {
      String name = Payloads.name(message);
      ids.putIfAbsent(name, new ModuleId(ids.size() + 1));
      send(Messages.acknowledgement(id(name), name));
    } else if (message.type() == MessageType.HELLO && !message.module().equals(CORE)) {
      boolean fromShim = message.module().equals(ModuleId.NONE);
      send(Messages.hello(fromShim ? CORE : message.module(), Payloads.protocols(message)));
    }
    return message;
  }

  void send(int nxid, ModuleId module, long datapath, byte[] openFlow) {
    send(Messages.openFlow(nxid, module, new DatapathId(datapath), openFlow));
  }

  void send(Message message) {
    socket.sendMore(peer);
    socket.send(message.encode());
  }

  @Override
  public void close() {
    context.close();
  }
}
