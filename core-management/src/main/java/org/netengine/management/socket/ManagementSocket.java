package org.netengine.management.socket;

import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import org.netengine.api.network.Incidents;
import org.netengine.api.spec.Specification;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.ZeroMqContexts;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Guard;
import org.netengine.netip.access.Permit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import zmq.Msg;
import zmq.ZError;

/** The ROUTER on port 5556. Its own thread answers one request after the other. */
public final class ManagementSocket implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ManagementSocket.class);

  private static final int DEFAULT_PORT = 5556;

  /** The largest specification fits, even if JSON writes each character as six. */
  private static final int MAX_FRAME = 7 * Specification.MAX_BYTES;

  /** When this many frames of a client wait, TCP holds it back. */
  private static final int RECEIVE_QUEUE = 4;

  /** A client that leaves this many replies unread loses the next. */
  private static final int SEND_QUEUE = 64;

  private final ZMQ.Context context = ZeroMqContexts.create();
  private final ZMQ.Socket socket = context.socket(SocketType.ROUTER);
  private final Optional<Guard> guard;

  /** Opens the port. */
  public ManagementSocket(
      String host,
      int portOffset,
      Access access,
      Incidents incidents,
      ConfigValues values,
      RuleRequests rules,
      ClusterRequests cluster)
      throws IOException {
    CoreAddress address = new CoreAddress(host, DEFAULT_PORT + portOffset);
    guard = access.guard(context, socket, Set.of(Permit.Role.MANAGEMENT), incidents::report);
    socket.setLinger(0);
    socket.setRouterHandover(guard.isEmpty());
    socket.setMaxMsgSize(MAX_FRAME);
    socket.setRcvHWM(RECEIVE_QUEUE);
    socket.setSndHWM(SEND_QUEUE);
    ZeroMqContexts.bind(context, socket, address, "listen for management");
    LOG.info("Listening for management on {}", address);
    // Jackson takes a moment to load, which the start need not wait for.
    new Thread(
            () -> serve(new RequestDispatcher(values, rules, cluster, incidents)),
            "netengine-management")
        .start();
  }

  private void serve(RequestDispatcher requests) {
    try (socket) {
      while (true) {
        Msg sender = receive();
        Msg last = sender;
        while (last.hasMore()) {
          last = receive();
        }
        if (guard.isEmpty() || guard.get().caller(last).isPresent()) {
          byte[] reply = requests.answer(last.data());
          socket.sendMore(sender.data());
          socket.sendMore("");
          socket.send(reply);
        }
      }
    } catch (ZMQException e) {
      if (e.getErrorCode() != ZError.ETERM) {
        LOG.error("The management socket failed", e);
      }
    }
  }

  private Msg receive() {
    Msg frame = socket.base().recv(0);
    if (frame == null) {
      throw new ZMQException(socket.errno());
    }
    return frame;
  }

  /** Lets the request in hand finish, and closes the port. */
  @Override
  public void close() {
    context.close();
  }
}
