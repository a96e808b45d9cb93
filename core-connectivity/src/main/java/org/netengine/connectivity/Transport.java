package org.netengine.connectivity;

import org.netengine.netip.Message;
import zmq.Msg;

/** The way to the peers. Sending never calls back into the sender. */
interface Transport {
  /** Queues a message. If it cannot be delivered, the {@link Receiver} hears of it later. */
  void send(PeerIdentity peer, Message message);

  /** Sends at once to a peer that may be absent, and returns whether it is there. */
  boolean probe(PeerIdentity peer, Message message);

  /** Takes what comes from the peers. */
  interface Receiver {
    void received(PeerIdentity peer, byte[] frame);

    /** As it came from the socket, for a receiver that needs to know more of the sender. */
    default void received(PeerIdentity peer, Msg frame) {
      received(peer, frame.data());
    }

    void disconnected(PeerIdentity peer);

    /** Messages for this peer were lost, because the socket does not take them. */
    void undeliverable(PeerIdentity peer);

    /** Messages for this peer were lost, because too many were waiting. */
    void overflowed(PeerIdentity peer, String cause);
  }
}
