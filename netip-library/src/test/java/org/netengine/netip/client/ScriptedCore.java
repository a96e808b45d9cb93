package org.netengine.netip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import org.netengine.netip.CoreAddress;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** A bare ROUTER, with which a test plays the core's part. */
final class ScriptedCore implements AutoCloseable {
  private final ZContext context = new ZContext();
  private final ZMQ.Socket router = context.createSocket(SocketType.ROUTER);
  private byte[] peer = {};

  ScriptedCore(CoreAddress address) {
    router.setReceiveTimeOut(20_000);
    router.setRouterHandover(true);
    router.bind(address.toString());
  }

  String peer() {
    return new String(peer, UTF_8);
  }

  /** The next message that is no heartbeat. */
  Message next() throws MalformedMessageException {
    Message message = nextOfAnyType();
    return message.type() == MessageType.HEARTBEAT ? next() : message;
  }

  Message nextOfAnyType() throws MalformedMessageException {
    peer = requireNonNull(router.recv(), "the client sent nothing");
    return Message.decode(router.recv());
  }

  void send(Message message) {
    router.sendMore(peer);
    router.send(message.encode());
  }

  @Override
  public void close() {
    context.close();
  }
}
