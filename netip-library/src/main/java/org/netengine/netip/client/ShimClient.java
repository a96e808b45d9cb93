package org.netengine.netip.client;

import java.util.Collection;
import java.util.List;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;

/**
 * Attaches a shim to the core over ZeroMQ, and again when the connection breaks or the core
 * restarts.
 */
public final class ShimClient implements ShimLink {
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
    connection = new Connection(core, "shim-" + suffix);
  }

  @Override
  public void start() {
    connection.start(new Handshake());
  }

  public boolean isAttached() {
    return connection.isEstablished();
  }

  @Override
  public void send(Message message) {
    connection.execute(
        () -> {
          if (connection.isEstablished()) {
            connection.write(message);
          }
        },
        message.payload().length);
  }

  @Override
  public boolean isCongested() {
    return connection.isCongested();
  }

  @Override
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
