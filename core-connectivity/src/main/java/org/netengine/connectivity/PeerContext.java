package org.netengine.connectivity;

import org.netengine.api.network.Incidents;
import org.netengine.flow.openflow.Header;
import org.netengine.netip.Message;

/** What every part of this bundle needs: the way out, the time, and whom to tell. */
record PeerContext(
    Transport transport, Timers timers, ListenerSlot listenerSlot, Incidents incidents) {
  /** Whether the message holds well-formed OpenFlow. If not, that is reported. */
  boolean checkOpenFlow(PeerIdentity sender, Message message) {
    if (Header.isWellFormed(message.payload())) {
      return true;
    }
    report(
        IncidentKinds.MALFORMED_OPENFLOW,
        sender,
        message,
        "it is not one whole message of OpenFlow 1.0, 1.3 or 1.4");
    return false;
  }

  /** Reports a message that is ignored, and why. */
  void report(String kind, PeerIdentity sender, Message message, String cause) {
    incidents.report(kind, () -> "ignored " + message + " from " + sender + ": " + cause);
  }
}
