package org.netengine.netip.access;

import java.util.Optional;

/** Where a client gets its key. With none, it speaks in the clear. */
public interface Credentials {
  /** The key that {@code NETENGINE_KEY} or {@code NETENGINE_KEY_FILE} gives, if either is set. */
  Credentials ENVIRONMENT = () -> ClientKey.from(System.getenv());

  Optional<ClientKey> key();

  /** The ZeroMQ identity of the client that has this name. */
  default String identity(String name) {
    return name;
  }
}
