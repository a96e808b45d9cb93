package org.netengine.netip.access;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Set;
import java.util.stream.Stream;

/** Keeps ports that anybody could use on loopback, unless the operator insists. */
public final class Exposure {
  private Exposure() {}

  public static void checkWithoutCurve(String host, boolean allowInsecure) {
    check(host, allowInsecure, "CURVE: run 'netengine keygen' and set keyFolder");
  }

  public static void checkWithoutTls(String host, boolean allowInsecure) {
    check(
        host,
        allowInsecure,
        "TLS for switches: set tlsCertificate, tlsKey and tlsAuthority, or builtInShim=false");
  }

  /** Hazelcast's own encryption is not free, so only the network can keep its traffic private. */
  public static void checkClusterHost(String host, boolean privateNetwork) {
    if (Set.of("0.0.0.0", "::", "*").contains(host)) {
      throw new IllegalArgumentException(
          "clusterHost must be the one address at which the other engines reach this one, not '"
              + host
              + "'");
    }
    if (!privateNetwork && !isLoopback(host)) {
      throw new IllegalArgumentException(
          "clusterHost '%s' is beyond loopback, and Hazelcast's traffic is not encrypted. Use an address on a network that only the engines can reach, such as WireGuard's, and set privateClusterNetwork=true"
              .formatted(host));
    }
  }

  private static void check(String host, boolean allowInsecure, String need) {
    if (!allowInsecure && !isLoopback(host)) {
      throw new IllegalArgumentException(
          "host '%s' is beyond loopback, so it needs %s. allowInsecure=true lets in whoever can reach it"
              .formatted(host, need));
    }
  }

  public static boolean isLoopback(String host) {
    try {
      return !host.isBlank()
          && !host.equals("*")
          && Stream.of(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException e) {
      return false;
    }
  }
}
