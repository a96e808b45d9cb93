package org.netengine.apps.fabric;

import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;

/** An IPv4 or IPv6 address. */
public record IpAddress(boolean ipv6, long upper, long lower) {
  static IpAddress in(Packet packet, Field field) {
    return new IpAddress(field.isWide(), packet.getUpper(field), packet.get(field));
  }

  public static Optional<IpAddress> sourceOf(Packet packet) {
    return Stream.of(Field.IPV4_SRC, Field.IPV6_SRC)
        .filter(packet::has)
        .map(it -> in(packet, it))
        .filter(IpAddress::isSpecified)
        .findAny();
  }

  public static Optional<IpAddress> destinationOf(Packet packet) {
    return Stream.of(Field.IPV4_DST, Field.IPV6_DST)
        .filter(packet::has)
        .map(it -> in(packet, it))
        .findAny();
  }

  /** A host that has no address yet sends from the one of all zeros. */
  boolean isSpecified() {
    return (upper | lower) != 0;
  }
}
