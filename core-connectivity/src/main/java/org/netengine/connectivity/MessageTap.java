package org.netengine.connectivity;

import org.jspecify.annotations.Nullable;
import org.netengine.netip.Message;
import org.netengine.netip.Sighting;

/** Shows the messages that pass to whoever is watching. With nobody, that costs one test. */
final class MessageTap implements Transport {
  /** Called on the loop, so it must not block. */
  interface Watcher {
    void saw(Sighting.Direction direction, PeerIdentity peer, Message message);
  }

  private final Transport transport;
  private volatile @Nullable Watcher watcher;

  MessageTap(Transport transport) {
    this.transport = transport;
  }

  /** Any thread may call this. */
  void showTo(@Nullable Watcher next) {
    watcher = next;
  }

  boolean isWatched() {
    return watcher != null;
  }

  void received(PeerIdentity peer, Message message) {
    show(Sighting.Direction.FROM_SHIM, Sighting.Direction.FROM_BACKEND, peer, message);
  }

  @Override
  public void send(PeerIdentity peer, Message message) {
    show(Sighting.Direction.TO_SHIM, Sighting.Direction.TO_BACKEND, peer, message);
    transport.send(peer, message);
  }

  @Override
  public boolean probe(PeerIdentity peer, Message message) {
    boolean present = transport.probe(peer, message);
    if (present) {
      show(Sighting.Direction.TO_SHIM, Sighting.Direction.TO_BACKEND, peer, message);
    }
    return present;
  }

  private void show(
      Sighting.Direction ofShim, Sighting.Direction ofBackend, PeerIdentity peer, Message message) {
    Watcher current = watcher;
    if (current != null) {
      current.saw(peer.isShim() ? ofShim : ofBackend, peer, message);
    }
  }
}
