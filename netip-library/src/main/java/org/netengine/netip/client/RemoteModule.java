package org.netengine.netip.client;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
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
  private final Consumer<Message> out;
  private final String name;
  private final ModuleListener listener;
  private volatile ModuleId id = ModuleId.NONE;
  private volatile boolean attached;

  /** The thread that is in the listener, which alone uses the two fields below. */
  private volatile @Nullable Thread delivering;

  private int deliveredNxid;

  /** A fence from a {@code finally} block must not pass for the consent of a failed listener. */
  private boolean fenceDeferred;

  RemoteModule(String name, ModuleListener listener, Consumer<Message> out) {
    this.out = out;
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
    if (isDelivering()) {
      sendDeferredFence();
    }
    if (attached) {
      out.accept(message);
    }
  }

  /** Says that every command for this event has been sent. An {@code nxid} of 0 needs no fence. */
  public void fence(int nxid) {
    if (nxid == 0) {
      return;
    }
    if (isDelivering() && nxid == deliveredNxid) {
      fenceDeferred = true;
    } else {
      send(Messages.fence(nxid, id));
    }
  }

  /**
   * Logs that the handler of an event has failed, and ends the event in place of its {@link #fence
   * fence}. The core drops the event's packet, unless the module's recovery is to be ignored.
   */
  public void fail(int nxid, Throwable failure) {
    Failures.report("A handler of module " + name + " failed", failure);
    if (isDelivering() && nxid == deliveredNxid) {
      fenceDeferred = false;
    }
    if (nxid != 0) {
      send(Messages.failedFence(nxid, id, String.valueOf(failure)));
    }
  }

  private boolean isDelivering() {
    return Thread.currentThread().equals(delivering);
  }

  private void sendDeferredFence() {
    if (fenceDeferred) {
      fenceDeferred = false;
      send(Messages.fence(deliveredNxid, id));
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
      Connection.guard(name, () -> listener.attached(this));
    }
  }

  void detach() {
    if (attached) {
      attached = false;
      Connection.guard(name, () -> listener.detached(this));
    }
  }

  void deliver(Message message) {
    deliveredNxid = message.nxid();
    delivering = Thread.currentThread();
    try {
      listener.received(this, message);
      sendDeferredFence();
    } catch (Throwable failure) {
      fail(message.nxid(), failure);
    } finally {
      delivering = null;
    }
  }
}
