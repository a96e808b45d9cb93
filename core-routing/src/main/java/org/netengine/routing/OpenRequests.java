package org.netengine.routing;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.PendingRequest;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;

/** The requests whose whole answer has not come yet. */
final class OpenRequests {
  static final int MAX_FOR_ASKER = 16_384;

  /** What the parts of one multipart request have in common. */
  private record Origin(SwitchLink link, String asker, int xid) {}

  private static final class Request {
    final Origin origin;
    final Kind kind;
    final int switchXid;
    final ReplyHandler handler;
    final long sentAt;
    Registration expiry = () -> {};

    Request(Origin origin, Kind kind, int switchXid, ReplyHandler handler, long sentAt) {
      this.origin = origin;
      this.kind = kind;
      this.switchXid = switchXid;
      this.handler = handler;
      this.sentAt = sentAt;
    }
  }

  private final EventLoop loop;
  private final int firstXid;
  private final int lastXid;
  private final Map<Integer, Request> bySwitchXid = new LinkedHashMap<>();
  private final Map<Origin, Request> awaitingParts = new HashMap<>();
  private final Map<String, Integer> countByAsker = new HashMap<>();
  private int xid;

  OpenRequests(EventLoop loop, int firstXid, int lastXid) {
    this.loop = loop;
    this.firstXid = firstXid;
    this.lastXid = lastXid;
    xid = lastXid;
  }

  /** Returns the XID to send the message under, or nothing if the asker is at its limit. */
  OptionalInt add(SwitchLink link, String asker, byte[] message, ReplyHandler handler) {
    Origin origin = new Origin(link, asker, Header.xid(message));
    Kind kind = Kind.of(message);
    Request request = kind == Kind.MULTIPART_REQUEST ? awaitingParts.remove(origin) : null;
    if (request == null) {
      if (countByAsker.getOrDefault(asker, 0) >= MAX_FOR_ASKER) {
        return OptionalInt.empty();
      }
      request = new Request(origin, kind, freeXid(), handler, loop.now());
      bySwitchXid.put(request.switchXid, request);
      countByAsker.merge(asker, 1, Integer::sum);
    }
    if (Header.hasMoreParts(message)) {
      awaitingParts.put(origin, request);
    }
    renew(request);
    return OptionalInt.of(request.switchXid);
  }

  private int freeXid() {
    do {
      xid = xid == lastXid ? firstXid : xid + 1;
    } while (bySwitchXid.containsKey(xid));
    return xid;
  }

  /** Notes an answer or a part of one, and returns who waits for it. */
  @Nullable Sender answered(SwitchLink link, byte[] answer) {
    Request request = bySwitchXid.get(Header.xid(answer));
    if (request == null || !request.origin.link().equals(link)) {
      return null;
    }
    if (Header.hasMoreParts(answer)) {
      renew(request);
    } else {
      remove(request);
    }
    return new Sender(request.handler, request.origin.xid());
  }

  private void renew(Request request) {
    request.expiry.close();
    request.expiry = loop.schedule(request.handler.patience(), () -> abandon(request));
  }

  void abandon(SwitchLink link) {
    bySwitchXid.values().stream()
        .filter(request -> request.origin.link().equals(link))
        .toList()
        .forEach(this::abandon);
  }

  private void abandon(Request request) {
    if (remove(request)) {
      request.handler.abandoned();
    }
  }

  private boolean remove(Request request) {
    if (!bySwitchXid.remove(request.switchXid, request)) {
      return false;
    }
    request.expiry.close();
    awaitingParts.remove(request.origin, request);
    countByAsker.computeIfPresent(
        request.origin.asker(), (asker, count) -> count == 1 ? null : count - 1);
    return true;
  }

  List<PendingRequest> describe() {
    return bySwitchXid.values().stream().map(this::describe).toList();
  }

  private PendingRequest describe(Request request) {
    Origin origin = request.origin;
    Duration age = Duration.ofNanos(loop.now() - request.sentAt);
    return new PendingRequest(
        origin.link().id(), origin.asker(), request.kind, origin.xid(), request.switchXid, age);
  }
}
