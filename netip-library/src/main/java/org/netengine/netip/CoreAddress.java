package org.netengine.netip;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.netengine.netip.access.Credentials;

/** Where the core listens for shims and backends, and the key with which a client goes there. */
public record CoreAddress(String host, int port, Credentials credentials) {
  public static final int DEFAULT_PORT = 5555;

  public CoreAddress {
    if (port < 1 || port > 0xFFFF) {
      throw new IllegalArgumentException("a port must be from 1 to 65535, not " + port);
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

  /**
   * Reads {@code HOST:PORT}, with an IPv6 address in brackets.
   *
   * @throws IllegalArgumentException if the text is not of that form
   */
  public static CoreAddress parse(String text) {
    Matcher parts =
        Pattern.compile("(?:\\[([\\p{XDigit}:.]+)]|([\\w.-]+)):(\\d{1,5})").matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException("'" + Names.printable(text) + "' is not HOST:PORT");
    }
    return new CoreAddress(
        Objects.requireNonNullElse(parts.group(1), parts.group(2)),
        Integer.parseInt(parts.group(3)));
  }

  /** Reads several, between commas. */
  public static List<CoreAddress> parseAll(String text) {
    return Stream.of(text.split(",", -1)).map(CoreAddress::parse).distinct().toList();
  }

  /** As {@link #parse} reads it. */
  public String hostAndPort() {
    return (isIpv6() ? "[" + host + "]" : host) + ":" + port;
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
    return "tcp://" + hostAndPort();
  }
}
