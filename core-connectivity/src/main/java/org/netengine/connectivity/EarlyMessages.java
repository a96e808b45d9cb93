package org.netengine.connectivity;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;

/** Holds the messages of switches that spoke before they were introduced, and asks who they are. */
final class EarlyMessages {
  /** The XID of the core's own FEATURES_REQUESTs. */
  static final int XID = RequestRouter.LAST_XID + 1;

  static final int MAX_FOR_SWITCH = 256;
  private static final int MAX_IN_ALL = 4096;
  private static final int ATTEMPTS = 5;
  private static final Duration RETRY = Duration.ofSeconds(1);

  private record Stranger(PeerIdentity shim, DatapathId datapath) {}

  private final PeerContext context;
  private final Map<Stranger, List<byte[]>> waiting = new HashMap<>();
  private int total;

  EarlyMessages(PeerContext context) {
    this.context = context;
  }

  void hold(PeerIdentity shim, Message message) {
    Stranger stranger = new Stranger(shim, message.datapath());
    List<byte[]> held = waiting.get(stranger);
    if (total == MAX_IN_ALL || (held != null && held.size() == MAX_FOR_SWITCH)) {
      context.report(
          IncidentKinds.UNKNOWN_SWITCH,
          shim,
          message,
          "too many messages wait for a FEATURES_REPLY");
      return;
    }
    if (held == null) {
      held = new ArrayList<>();
      waiting.put(stranger, held);
      ask(stranger, Header.version(message.payload()), held, 1);
    }
    held.add(message.payload());
    total++;
  }

  @SuppressWarnings("ReferenceEquality") // A later stay of the same switch has its own list.
  private void ask(Stranger stranger, Version version, List<byte[]> held, int attempt) {
    if (waiting.get(stranger) != held) {
      return;
    }
    if (attempt > ATTEMPTS) {
      int lost = release(stranger.shim(), stranger.datapath()).size();
      context
          .incidents()
          .report(
              IncidentKinds.UNKNOWN_SWITCH,
              () ->
                  "switch %s on %s sent no FEATURES_REPLY, so %d messages are ignored"
                      .formatted(stranger.datapath(), stranger.shim(), lost));
      return;
    }
    byte[] request = Header.message(version, Kind.FEATURES_REQUEST, XID);
    context
        .transport()
        .send(
            stranger.shim(),
            Messages.openFlow(0, ModuleDirectory.CORE, stranger.datapath(), request));
    context.timers().schedule(RETRY, () -> ask(stranger, version, held, attempt + 1));
  }

  /** Takes out what was held for a switch, in order. */
  List<byte[]> release(PeerIdentity shim, DatapathId datapath) {
    List<byte[]> held = waiting.remove(new Stranger(shim, datapath));
    if (held == null) {
      return List.of();
    }
    total -= held.size();
    return held;
  }

  void discard(PeerIdentity shim) {
    List.copyOf(waiting.keySet()).forEach(stranger -> release(shim, stranger.datapath()));
  }
}
