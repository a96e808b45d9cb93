package org.netengine.shim.openflow;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.netengine.netip.QueueLimits;

/** Bounds what all switches together leave unread. Any thread may use it. */
final class SendBudget {
  /** The sum is taken each time that this share of the limit has been sent. */
  private static final int STEPS = 32;

  private final long limit;
  private final Set<SwitchSession> sessions = ConcurrentHashMap.newKeySet();
  private final AtomicLong sinceLastSum = new AtomicLong();

  SendBudget(long limit) {
    this.limit = limit;
  }

  void add(SwitchSession session) {
    sessions.add(session);
  }

  void remove(SwitchSession session) {
    sessions.remove(session);
  }

  void noteSent(byte[] message) {
    if (sinceLastSum.addAndGet(QueueLimits.cost(message)) > limit / STEPS) {
      sinceLastSum.set(0);
      enforce();
    }
  }

  private synchronized void enforce() {
    while (true) {
      long total = 0;
      long most = 0;
      SwitchSession slowest = null;
      for (SwitchSession session : sessions) {
        long unsent = session.unsentBytes();
        total += unsent;
        if (unsent > most) {
          most = unsent;
          slowest = session;
        }
      }
      if (total <= limit || slowest == null) {
        return;
      }
      sessions.remove(slowest);
      slowest.cutOff(
          "it has the most of the " + QueueLimits.describe(limit) + " that switches left unread");
    }
  }
}
