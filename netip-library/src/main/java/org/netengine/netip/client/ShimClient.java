package org.netengine.netip.client;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.List;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;

/**
 * Attaches a shim to the core, and again when the connection breaks or the core restarts. Any
 * thread may send through it; messages leave in order, and a sender waits while the queue is full.
 * What is sent while the core is away is discarded.
 */
public final class ShimClient implements AutoCloseable {
  private final Connection connection;
  private final List<Protocol> offered;
  private final ShimListener listener;

  /**
   * Prepares a shim.
   *
   * @param suffix unique among shims; the ZeroMQ identity is {@code shim-<suffix>}
   */
  public ShimClient(
      CoreAddress core, String suffix, Collection<Protocol> offered, ShimListener listener) {
    this.offered = List.copyOf(offered);
    this.listener = listener;
    connection = new Connection(core, "shim-" + suffix, new Handshake());
  }

  /** Starts to attach, without waiting for the core. */
  public void start() {
    connection.start();
  }

  public boolean isAttached() {
    return connection.isEstablished();
  }

  /** Introduces a switch by its FEATURES_REPLY. To the core, a known one has then reconnected. */
  public void switchUp(DatapathId datapath, byte[] featuresReply) {
    // Under XID 0 the core cannot take it for the answer to a request.
    send(datapath, ByteBuffer.wrap(featuresReply.clone()).putInt(4, 0).array());
  }

  public void switchDown(DatapathId datapath) {
    send(Messages.switchDown(ModuleId.NONE, datapath));
  }

  /** Passes on an OpenFlow event, reply or error. */
  public void send(DatapathId datapath, byte[] openFlow) {
    send(Messages.openFlow(0, ModuleId.NONE, datapath, openFlow));
  }

  /** Passes on a message of any control protocol. */
  public void send(Message message) {
    connection.execute(
        () -> {
          if (connection.isEstablished()) {
            connection.write(message);
          }
        });
  }

  /** Whether the core is falling behind, so that the shim should stop reading from its switches. */
  public boolean isCongested() {
    return connection.isCongested();
  }

  /** Runs a task on the client's thread, once all that was sent before it has left the queue. */
  public void whenDrained(Runnable task) {
    connection.execute(task);
  }

  @Override
  public void close() {
    connection.close();
  }

  private final class Handshake implements Role {
    @Override
    public void greet() {
      connection.write(Messages.hello(ModuleId.NONE, offered));
    }

    @Override
    public void received(Message message) {
      if (message.type() != MessageType.HELLO) {
        connection.guard(() -> listener.toSwitch(message));
        return;
      }
      connection.write(Messages.hello(message.module(), offered));
      if (!connection.isEstablished()) {
        connection.established();
      }
      connection.guard(listener::attached);
    }

    @Override
    public ModuleId id() {
      return ModuleId.NONE;
    }

    @Override
    public void lost() {
      connection.guard(listener::detached);
    }
  }
}
