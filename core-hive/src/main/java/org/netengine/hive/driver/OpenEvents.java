package org.netengine.hive.driver;

import java.util.HashMap;
import java.util.Map;
import org.netengine.hive.messaging.EventShare;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.netip.DatapathId;

/** The events that wait for their fence, until every handler that they set off has run. */
final class OpenEvents {
  /** The core has given up on an event long before. */
  private static final long PATIENCE_MILLIS = 60_000;

  private record Open(int nxid, DatapathId datapath, long since, long owed) {}

  private final HiveContext site;
  private final Driver.Wire wire;
  private final Map<Long, Open> open = new HashMap<>();

  OpenEvents(HiveContext site, Driver.Wire wire) {
    this.site = site;
    this.wire = wire;
  }

  EventShare add(int nxid, DatapathId datapath) {
    EventShare cause =
        new EventShare(
            site.peers().self(), datapath, site.random().nextLong(), site.random().nextLong() | 1);
    open.put(cause.event(), new Open(nxid, datapath, site.scheduler().now(), cause.share()));
    return cause;
  }

  /** The event's {@code nxid}, or 0 if it has ended. */
  int nxidOf(EventShare cause) {
    Open event = open.get(cause.event());
    return event == null ? 0 : event.nxid();
  }

  /** Takes back a share, and sends the fence after the last. */
  void pay(EventShare cause) {
    Open event = open.remove(cause.event());
    if (event != null && event.owed() == cause.share()) {
      wire.fence(event.nxid());
    } else if (event != null) {
      open.put(
          cause.event(),
          new Open(event.nxid(), event.datapath(), event.since(), event.owed() ^ cause.share()));
    }
  }

  void abandon(DatapathId datapath) {
    open.values().removeIf(event -> event.datapath().equals(datapath));
  }

  void sweep() {
    open.values().removeIf(event -> site.scheduler().now() - event.since() > PATIENCE_MILLIS);
  }
}
