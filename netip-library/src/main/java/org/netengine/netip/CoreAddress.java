package org.netengine.netip;

import org.netengine.netip.access.Credentials;

/** Where the core listens for shims and backends, and the key with which a client goes there. */
public record CoreAddress(String host, int port, Credentials credentials) {
  public static final int DEFAULT_PORT = 5555;

  public CoreAddress {
    if (port < 1 || port > 0xFFFF) {
      throw new IllegalArgumentException("the core's port must be from 1 to 65535, not " + port);
    }
  }

  /** With the key that the environment gives, if any. */
  public CoreAddress(String host, int port) {
    this(host, port, Credentials.ENVIRONMENT);
  }

  /** The address of an engine whose ports are all shifted by this offset. */
  public static CoreAddress withOffset(String host, int portOffset) {
    return new CoreAddress(host, DEFAULT_PORT + portOffset);
  }

  public CoreAddress with(Credentials others) {
    return new CoreAddress(host, port, others);
  }

  public boolean isIpv6() {
    return host.contains(":");
  }

  /** The address to connect to: loopback, if the core listens on all interfaces. */
  public CoreAddress reachable() {
    return switch (host) {
      case "0.0.0.0", "*" -> new CoreAddress("127.0.0.1", port, credentials);
      case "::" -> new CoreAddress("::1", port, credentials);
      default -> this;
    };
  }

  /** The ZeroMQ endpoint. */
  @Override
  public String toString() {
    return "tcp://" + (isIpv6() ? "[" + host + "]" : host) + ":" + port;
  }
}
