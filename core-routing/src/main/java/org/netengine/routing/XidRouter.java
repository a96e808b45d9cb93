package org.netengine.routing;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.PendingRequest;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.openflow.Bundles;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;

/** The {@link RequestRouter}. Requests and commands each have half of its XIDs. */
public final class XidRouter implements RequestRouter {
  /** In an error, the type and code come between the header and the copy of the request. */
  private static final int ERROR_DATA = Header.LENGTH + 4;

  private static final int EXPERIMENTER_ERROR = 0xFFFF;

  /** What Open vSwitch sends on OpenFlow 1.0, which has no experimenter errors. */
  private static final int NICIRA_ERROR = 0xB0C2;

  private static final int FIRST_REQUEST_XID = FIRST_XID + (LAST_XID - FIRST_XID + 1) / 2;

  private final RecentCommands commands = new RecentCommands(FIRST_XID, FIRST_REQUEST_XID - 1);
  private final OpenRequests requests;

  public XidRouter(EventLoop loop) {
    requests = new OpenRequests(loop, FIRST_REQUEST_XID, LAST_XID);
  }

  @Override
  public boolean request(SwitchLink link, String asker, byte[] request, ReplyHandler handler) {
    OptionalInt xid = requests.add(link, asker, request, handler);
    xid.ifPresent(chosen -> link.send(Header.withXid(request, chosen)));
    return xid.isPresent();
  }

  @Override
  public void command(SwitchLink link, byte[] command, ReplyHandler errorHandler) {
    link.send(Bundles.withXid(command, commands.add(link, Header.xid(command), errorHandler)));
  }

  @Override
  public boolean route(SwitchLink link, byte[] answer) {
    Sender sender = sender(link, answer);
    if (sender == null) {
      return false;
    }
    sender.handler().answered(restore(answer, sender.xid()));
    return true;
  }

  private @Nullable Sender sender(SwitchLink link, byte[] answer) {
    return switch (Kind.of(answer)) {
      // The switch chooses the XIDs of its own messages, and they may happen to equal ours.
      case HELLO,
          ECHO_REQUEST,
          PACKET_IN,
          FLOW_REMOVED,
          PORT_STATUS,
          ROLE_STATUS,
          TABLE_STATUS,
          REQUEST_FORWARD ->
          null;
      default ->
          Header.xid(answer) < FIRST_REQUEST_XID
              ? commands.sender(link, Header.xid(answer))
              : requests.answered(link, answer);
    };
  }

  private static byte[] restore(byte[] answer, int xid) {
    ByteBuffer restored = ByteBuffer.wrap(Header.withXid(answer, xid));
    if (Kind.of(answer) == Kind.ERROR && answer.length >= ERROR_DATA) {
      int copy = ERROR_DATA + experimenterLength(restored);
      if (answer.length >= copy + Header.LENGTH
          && restored.getInt(copy + 4) == Header.xid(answer)) {
        restored.putInt(copy + 4, xid);
      }
    }
    return restored.array();
  }

  /** The bytes with which an error that is not in the standard says whose it is. */
  private static int experimenterLength(ByteBuffer error) {
    return switch (error.getChar(Header.LENGTH)) {
      case EXPERIMENTER_ERROR -> 4;
      case NICIRA_ERROR -> 8;
      default -> 0;
    };
  }

  @Override
  public void forget(SwitchLink link) {
    commands.forget(link);
    requests.abandon(link);
  }

  @Override
  public List<PendingRequest> pending() {
    return requests.describe();
  }
}
