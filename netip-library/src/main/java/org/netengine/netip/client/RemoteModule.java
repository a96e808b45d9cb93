package org.netengine.netip.client;

import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Names;

/**
 * One module of a {@link BackendClient}. Any thread may send through it; messages leave in order,
 * and a sender waits while the queue is full. What is sent while it is not attached is discarded,
 * since the core introduces every switch anew when it is.
 */
public final class RemoteModule {
  private final Connection connection;
  private final String name;
  private final ModuleListener listener;
  private volatile ModuleId id = ModuleId.NONE;
  private volatile boolean attached;

  RemoteModule(Connection connection, String name, ModuleListener listener) {
    this.connection = connection;
    this.name = Names.check(name);
    this.listener = listener;
  }

  public String name() {
    return name;
  }

  public boolean isAttached() {
    return attached;
  }

  /**
   * Sends an OpenFlow message.
   *
   * @param nxid that of the event it answers, or 0
   */
  public void send(int nxid, DatapathId datapath, byte[] openFlow) {
    send(MessageType.OPENFLOW, nxid, datapath, openFlow);
  }

  /** Sends a message of any control protocol. */
  public void send(MessageType protocol, int nxid, DatapathId datapath, byte[] payload) {
    send(new Message(protocol, nxid, id, datapath, payload));
  }

  private void send(Message message) {
    if (attached) {
      connection.execute(
          () -> {
            if (attached) {
              connection.write(message);
            }
          });
    }
  }

  /** Says that every command for this event has been sent. An {@code nxid} of 0 needs no fence. */
  public void fence(int nxid) {
    if (nxid != 0) {
      send(Messages.fence(nxid, id));
    }
  }

  ModuleId id() {
    return id;
  }

  void assign(ModuleId assigned) {
    id = assigned;
  }

  void attach() {
    if (!attached) {
      attached = true;
      connection.guard(() -> listener.attached(this));
    }
  }

  void detach() {
    if (attached) {
      attached = false;
      connection.guard(() -> listener.detached(this));
    }
  }

  void deliver(Message message) {
    connection.guard(() -> listener.received(this, message));
  }
}
