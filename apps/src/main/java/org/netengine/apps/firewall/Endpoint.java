package org.netengine.apps.firewall;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;

/**
 * What follows {@code from} or {@code to}.
 *
 * @param address a MAC address, an IP address or prefix, or {@code any}
 * @param ports empty for all
 */
record Endpoint(boolean source, String address, List<Integer> ports) {
  private static final String ANY = "any";
  private static final String MAC = "\\p{XDigit}{2}([:-]\\p{XDigit}{2}){5}";
  private static final int MAX_PORT = 0xFFFF;

  static Endpoint parse(RuleTokens words, boolean source) {
    if (!words.skip(source ? "from" : "to")) {
      return new Endpoint(source, ANY, List.of());
    }
    Optional<String> address = words.take(ANY + "|" + MAC + "|.*[.:].*");
    if (words.skip("port")) {
      return new Endpoint(source, address.orElse(ANY), ports(words));
    }
    return new Endpoint(
        source,
        address.orElseThrow(() -> words.unexpected("an address, 'any' or 'port'")),
        List.of());
  }

  private static List<Integer> ports(RuleTokens words) {
    BitSet ports = new BitSet();
    do {
      String range =
          words
              .take("\\d{1,9}(-\\d{1,9})?")
              .orElseThrow(() -> words.unexpected("a port such as 22 or 6000-6063"));
      int dash = range.indexOf('-');
      int first = Integer.parseInt(dash < 0 ? range : range.substring(0, dash));
      int last = Integer.parseInt(range.substring(dash + 1));
      if (first > last || last > MAX_PORT) {
        throw new IllegalArgumentException(
            "'" + range + "' is no port or rising range from 0 to " + MAX_PORT);
      }
      ports.set(first, last + 1);
    } while (words.skip(","));
    return ports.stream().boxed().toList();
  }

  boolean hasIpAddress() {
    return !address.equals(ANY) && !address.matches(MAC);
  }

  /** Whether packets of this Ethernet type can have the address. */
  boolean fits(int etherType) {
    return !hasIpAddress() || address.contains(":") == (etherType == EtherType.IPV6);
  }

  /** The packets of a match that also have this endpoint: one match for each port. */
  Stream<Match> narrow(Match match, Traffic traffic) {
    Match addressed =
        address.equals(ANY)
            ? match
            : match.toBuilder().parse(addressField(traffic), address).build();
    if (ports.isEmpty()) {
      return Stream.of(addressed);
    }
    Field field = traffic.portField(source);
    return ports.stream().map(port -> addressed.toBuilder().exact(field, port).build());
  }

  private Field addressField(Traffic traffic) {
    if (!hasIpAddress()) {
      return source ? Field.ETH_SRC : Field.ETH_DST;
    }
    if (traffic == Traffic.ARP) {
      return source ? Field.ARP_SPA : Field.ARP_TPA;
    }
    if (address.contains(":")) {
      return source ? Field.IPV6_SRC : Field.IPV6_DST;
    }
    return source ? Field.IPV4_SRC : Field.IPV4_DST;
  }
}
