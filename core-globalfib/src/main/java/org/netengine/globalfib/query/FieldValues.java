package org.netengine.globalfib.query;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.flows.Flow;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;

/**
 * Values of a header field, to compare with those that a flow's packets have as they enter.
 *
 * @param variants one for each kind of packet that has the field, such as TCP over IPv4 and IPv6
 */
record FieldValues(List<Variant> variants) implements Relation.Values {
  /**
   * The values in one kind of packet.
   *
   * @param carriers the packets that have the field
   * @param values each a match on the field alone
   */
  record Variant(Field field, Match carriers, List<Match> values) {
    Stream<Match> packets() {
      return values.stream().map(carriers::and);
    }

    /** Whether the set has a packet for each of the values. */
    boolean isCoveredBy(HeaderSpace set) {
      HeaderSpace carried = set.within(carriers);
      Bits others = Bits.EVERYTHING.without(Bits.maskOf(field));
      Match allowed = carried.match().ignoring(others);
      List<Match> barred =
          carried.exceptions().stream()
              .filter(it -> it.ignoring(Bits.maskOf(field)).contains(carried.match()))
              .toList();
      return values.stream()
          .allMatch(
              value ->
                  allowed.contains(value)
                      && barred.stream().noneMatch(value::overlaps)
                      && !carried.within(value).isEmpty());
    }
  }

  static Subjects.Reader readerFor(String written) {
    String name = written.equalsIgnoreCase("vlan") ? "dl_vlan" : written;
    List<Field> fields = FlowSyntax.fields(name);
    if (fields.isEmpty()) {
      throw new IllegalArgumentException(
          "'%s' is neither a header field, nor a protocol, nor one of %s"
              .formatted(written, Subjects.NAMES));
    }
    return tokens -> {
      List<Variant> variants = new ArrayList<>();
      for (Field field : fields) {
        // These names reach into ARP only for a rule that selects it, and a query selects nothing.
        if (field.layer() != Layer.ARP || fields.size() == 1) {
          List<Match> values = new ArrayList<>();
          for (Token token : tokens) {
            values.addAll(token.parse(new ValueSyntax(name, field)::read));
          }
          carriers(field.layer()).forEach(it -> variants.add(new Variant(field, it, values)));
        }
      }
      return new FieldValues(variants);
    };
  }

  private static Stream<Match> carriers(Layer layer) {
    String solicitation = "icmp6,icmp_type=135,icmp_code=0";
    String advertisement = "icmp6,icmp_type=136,icmp_code=0";
    Stream<String> matches =
        switch (layer) {
          case ANY -> Stream.of("any");
          case VLAN -> Stream.of("vlan_vid=0x1000/0x1000");
          case MPLS -> Stream.of("mpls", "mplsm");
          case ARP -> Stream.of("arp");
          case IP -> Stream.of("ip", "ipv6");
          case IPV4 -> Stream.of("ip");
          case IPV6 -> Stream.of("ipv6");
          case TCP -> Stream.of("tcp", "tcp6");
          case UDP -> Stream.of("udp", "udp6");
          case SCTP -> Stream.of("sctp", "sctp6");
          case ICMPV4 -> Stream.of("icmp");
          case ICMPV6 -> Stream.of("icmp6");
          case NEIGHBOR_DISCOVERY -> Stream.of(solicitation, advertisement);
          case NEIGHBOR_SOLICITATION -> Stream.of(solicitation);
          case NEIGHBOR_ADVERTISEMENT -> Stream.of(advertisement);
        };
    return matches.map(FlowSyntax::match);
  }

  @Override
  public boolean areCoveredBy(Flow flow) {
    return variants.stream().anyMatch(variant -> variant.isCoveredBy(flow.packets()));
  }

  @Override
  public boolean cover(Flow flow) {
    return flow.packets().without(packets().toList()).isEmpty();
  }

  @Override
  public boolean meet(Flow flow) {
    return packets().anyMatch(match -> !flow.packets().within(match).isEmpty());
  }

  private Stream<Match> packets() {
    return variants.stream().flatMap(Variant::packets);
  }
}
