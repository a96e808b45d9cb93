package org.netengine.routing;

import org.jspecify.annotations.Nullable;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.ReplyHandler;

/**
 * The senders of the latest commands, in a ring. Nearly all commands succeed in silence, so they
 * are overwritten rather than timed out.
 */
final class RecentCommands {
  /** Twice what may be queued for a shim, so that an error finds its command still here. */
  static final int CAPACITY = 1 << 18;

  private final int firstXid;
  private final int lastXid;
  private final @Nullable SwitchLink[] links = new SwitchLink[CAPACITY];
  private final @Nullable ReplyHandler[] handlers = new ReplyHandler[CAPACITY];
  private final int[] senderXids = new int[CAPACITY];
  private final int[] switchXids = new int[CAPACITY];
  private int xid;

  RecentCommands(int firstXid, int lastXid) {
    this.firstXid = firstXid;
    this.lastXid = lastXid;
    xid = lastXid;
  }

  /** Remembers a command, and returns the XID to send it under. */
  int add(SwitchLink link, int senderXid, ReplyHandler handler) {
    xid = xid == lastXid ? firstXid : xid + 1;
    int slot = slot(xid);
    links[slot] = link;
    handlers[slot] = handler;
    senderXids[slot] = senderXid;
    switchXids[slot] = xid;
    return xid;
  }

  /** The command stays, since a switch may find several faults in it. */
  @Nullable Sender sender(SwitchLink link, int switchXid) {
    int slot = slot(switchXid);
    ReplyHandler handler = handlers[slot];
    boolean found = switchXids[slot] == switchXid && link.equals(links[slot]);
    return found && handler != null ? new Sender(handler, senderXids[slot]) : null;
  }

  @SuppressWarnings("ReferenceEquality") // Links are identities, and the ring is long.
  void forget(SwitchLink link) {
    for (int slot = 0; slot < CAPACITY; slot++) {
      if (links[slot] == link) {
        links[slot] = null;
        handlers[slot] = null;
      }
    }
  }

  private static int slot(int switchXid) {
    return switchXid & (CAPACITY - 1);
  }
}
