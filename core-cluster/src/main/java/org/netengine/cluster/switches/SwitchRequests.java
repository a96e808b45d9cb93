package org.netengine.cluster.switches;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;

/** The cluster's own exchanges with a switch, under XIDs that nobody else uses. */
final class SwitchRequests {
  private static final int XIDS = 0x72000000;
  private static final int COUNTER = 0xFFFFFF;

  /** Features under any XID but the router's would pass for a new connection. */
  private static final int FEATURES_XID = RequestRouter.LAST_XID;

  private record Round(List<byte[]> answers, Consumer<List<byte[]>> then) {}

  private final SwitchLink connection;
  private final Map<Integer, Round> open = new HashMap<>();
  private byte[] features;
  private int featuresOwed;
  private int rounds;

  SwitchRequests(SwitchLink connection) {
    this.connection = connection;
    features = connection.features();
  }

  /** Sends messages and a barrier, and then gives the task their replies and errors. */
  void exchange(List<byte[]> messages, Consumer<List<byte[]>> then) {
    int xid = XIDS | (++rounds & COUNTER);
    open.put(xid, new Round(new ArrayList<>(), then));
    messages.forEach(message -> connection.send(Header.withXid(message, xid)));
    connection.send(Header.message(connection.version(), Kind.BARRIER_REQUEST, xid));
  }

  /**
   * Brings the features up to date by the end of the next exchange. Those of OpenFlow 1.0 list the
   * ports.
   */
  void askForFeatures() {
    featuresOwed++;
    connection.send(Header.message(connection.version(), Kind.FEATURES_REQUEST, FEATURES_XID));
  }

  byte[] features() {
    return features;
  }

  /** Returns whether the message is an answer in this dialogue. It must be no event. */
  boolean takes(byte[] message) {
    int xid = Header.xid(message);
    if (featuresOwed > 0 && xid == FEATURES_XID && Kind.of(message) == Kind.FEATURES_REPLY) {
      featuresOwed--;
      features = message;
      return true;
    }
    Round round = (xid & ~COUNTER) == XIDS ? open.get(xid) : null;
    if (round != null && Kind.of(message) == Kind.BARRIER_REPLY) {
      open.remove(xid);
      round.then.accept(round.answers);
    } else if (round != null) {
      round.answers.add(message);
    }
    return round != null;
  }
}
