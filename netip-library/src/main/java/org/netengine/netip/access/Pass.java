package org.netengine.netip.access;

import java.util.Optional;

/** The credentials of a client that the engine starts. Closing it withdraws the key. */
public record Pass(Optional<ClientKey> key, Runnable withdrawal)
    implements Credentials, AutoCloseable {
  @Override
  public void close() {
    withdrawal.run();
  }
}
