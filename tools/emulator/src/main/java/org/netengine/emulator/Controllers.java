package org.netengine.emulator;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/**
 * The controllers of one switch of OpenFlow 1.3, each with its role. A slave may change nothing,
 * and hears of packets and removed rules only if it has asked to.
 */
public final class Controllers {
  private static final int NO_CHANGE = 0;
  private static final int EQUAL = 1;
  private static final int MASTER = 2;
  private static final int SLAVE = 3;

  /** One controller's connection. */
  public final class Connection {
    private final Consumer<byte[]> out;
    private int role = EQUAL;
    private boolean listensAsSlave;

    private Connection(Consumer<byte[]> out) {
      this.out = out;
    }

    /** Takes a message from this controller, and gives it to the switch if it may. */
    public void receive(byte[] message, EmulatedSwitch device) {
      Kind kind = Kind.of(message);
      if (kind == Kind.ROLE_REQUEST) {
        out.accept(requestRole(message));
      } else if (kind == Kind.SET_ASYNC) {
        listensAsSlave = Reader.body(message).skip(Integer.BYTES).u32() != 0;
      } else if (role == SLAVE
          && Set.of(Kind.FLOW_MOD, Kind.GROUP_MOD, Kind.PACKET_OUT).contains(kind)) {
        out.accept(ErrorCode.IS_SLAVE.answering(message));
      } else {
        asking = this;
        device.fromController(message);
      }
    }

    private byte[] requestRole(byte[] request) {
      Reader in = Reader.body(request);
      int wanted = in.u32();
      long claimed = in.skip(4).u64();
      if (wanted > EQUAL) {
        if (generation != -1 && claimed - generation < 0) {
          return ErrorCode.STALE_ROLE.answering(request);
        }
        generation = claimed;
      }
      if (wanted == MASTER) {
        connections.stream().filter(it -> it.role == MASTER).forEach(it -> it.role = SLAVE);
      }
      role = wanted == NO_CHANGE ? role : wanted;
      return Writer.message(Version.OF_13, Kind.ROLE_REPLY, Header.xid(request))
          .u32(role)
          .pad(4)
          .u64(generation)
          .finish();
    }

    public boolean isMaster() {
      return role == MASTER && connections.contains(this);
    }

    public void close() {
      connections.remove(this);
    }
  }

  private final List<Connection> connections = new CopyOnWriteArrayList<>();
  private @Nullable Connection asking;
  private long generation = -1;

  public Connection connect(Consumer<byte[]> out) {
    Connection connection = new Connection(out);
    connections.add(connection);
    return connection;
  }

  public boolean isEmpty() {
    return connections.isEmpty();
  }

  /**
   * Sends a message of the switch's: an event to all who want it, and an answer to whoever asked.
   */
  public void send(byte[] message) {
    Kind kind = Kind.of(message);
    if (kind == Kind.PACKET_IN || kind == Kind.FLOW_REMOVED || kind == Kind.PORT_STATUS) {
      connections.stream()
          .filter(it -> it.role != SLAVE || it.listensAsSlave || kind == Kind.PORT_STATUS)
          .forEach(it -> it.out.accept(message));
    } else if (asking != null) {
      asking.out.accept(message);
    }
  }
}
