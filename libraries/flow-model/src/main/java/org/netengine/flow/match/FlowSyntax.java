package org.netengine.flow.match;

import static java.util.Map.entry;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Matches as {@code ovs-ofctl} reads them, such as {@code tcp,nw_dst=10.0.0.0/8,tp_dst=80}. What
 * {@link Match#toString} writes is read too.
 */
public final class FlowSyntax {
  private static final Map<String, String> PROTOCOLS =
      Map.ofEntries(
          entry("any", ""),
          entry("arp", "eth_type=0x0806"),
          entry("rarp", "eth_type=0x8035"),
          entry("mpls", "eth_type=0x8847"),
          entry("mplsm", "eth_type=0x8848"),
          entry("ip", "eth_type=0x0800"),
          entry("icmp", "eth_type=0x0800,ip_proto=1"),
          entry("tcp", "eth_type=0x0800,ip_proto=6"),
          entry("udp", "eth_type=0x0800,ip_proto=17"),
          entry("sctp", "eth_type=0x0800,ip_proto=132"),
          entry("ipv6", "eth_type=0x86dd"),
          entry("icmp6", "eth_type=0x86dd,ip_proto=58"),
          entry("tcp6", "eth_type=0x86dd,ip_proto=6"),
          entry("udp6", "eth_type=0x86dd,ip_proto=17"),
          entry("sctp6", "eth_type=0x86dd,ip_proto=132"));

  private static final Map<String, List<Field>> ALIASES =
      Map.ofEntries(
          entry("dl_src", List.of(Field.ETH_SRC)),
          entry("dl_dst", List.of(Field.ETH_DST)),
          entry("dl_type", List.of(Field.ETH_TYPE)),
          entry("dl_vlan", List.of(Field.VLAN_VID)),
          entry("dl_vlan_pcp", List.of(Field.VLAN_PCP)),
          entry("ip_src", List.of(Field.IPV4_SRC)),
          entry("ip_dst", List.of(Field.IPV4_DST)),
          entry("nw_src", List.of(Field.IPV4_SRC, Field.ARP_SPA)),
          entry("nw_dst", List.of(Field.IPV4_DST, Field.ARP_TPA)),
          entry("nw_proto", List.of(Field.IP_PROTO, Field.ARP_OP)),
          entry("nw_tos", List.of(Field.IP_DSCP)),
          entry("nw_ecn", List.of(Field.IP_ECN)),
          entry("tp_src", List.of(Field.TCP_SRC, Field.UDP_SRC, Field.SCTP_SRC)),
          entry("tp_dst", List.of(Field.TCP_DST, Field.UDP_DST, Field.SCTP_DST)),
          entry("icmp_type", List.of(Field.ICMPV4_TYPE, Field.ICMPV6_TYPE)),
          entry("icmp_code", List.of(Field.ICMPV4_CODE, Field.ICMPV6_CODE)),
          entry("ipv6_label", List.of(Field.IPV6_FLABEL)),
          entry("nd_target", List.of(Field.IPV6_ND_TARGET)),
          entry("nd_sll", List.of(Field.IPV6_ND_SLL)),
          entry("nd_tll", List.of(Field.IPV6_ND_TLL)),
          entry("tun_id", List.of(Field.TUNNEL_ID)));

  private static final Pattern SEPARATOR = Pattern.compile("[\\s,]+");

  private FlowSyntax() {}

  /** The match that a word such as {@code tcp} stands for. */
  public static Optional<Match> protocol(String word) {
    return Optional.ofNullable(PROTOCOLS.get(word.toLowerCase(Locale.ROOT))).map(Match::parse);
  }

  /** The fields that a name stands for: three for {@code tp_dst}, and none if it is unknown. */
  public static List<Field> fields(String name) {
    return ALIASES.getOrDefault(
        name.toLowerCase(Locale.ROOT),
        Field.ALL.stream().filter(field -> field.name().equalsIgnoreCase(name)).toList());
  }

  /**
   * The field that a name stands for in the packets of a match.
   *
   * @throws IllegalArgumentException if it is unknown, or they need not have it
   */
  public static Field field(String name, Match packets) {
    List<Field> candidates = knownFields(name);
    return candidates.stream()
        .filter(packets.value()::has)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    candidates.stream()
                        .map(field -> field.layer().name().toLowerCase(Locale.ROOT))
                        .collect(
                            Collectors.joining(
                                " or ", name + " needs a match that selects ", " packets"))));
  }

  private static List<Field> knownFields(String name) {
    List<Field> candidates = fields(name);
    if (candidates.isEmpty()) {
      throw new IllegalArgumentException("'" + name + "' is no header field");
    }
    return candidates;
  }

  /**
   * Reads a match, whose terms may come in any order. An empty one takes every packet.
   *
   * @throws IllegalArgumentException quoting the term that is wrong
   */
  public static Match match(String text) {
    List<Term> terms =
        SEPARATOR
            .splitAsStream(text.replaceAll("\\s*+=\\s*+", "="))
            .filter(word -> !word.isEmpty())
            .flatMap(FlowSyntax::terms)
            .sorted(Comparator.comparing(term -> knownFields(term.name).get(0).layer()))
            .toList();
    Match match = Match.ALL;
    for (Term term : terms) {
      match = term.narrow(match);
    }
    return match;
  }

  private static Stream<Term> terms(String word) {
    int equals = word.indexOf('=');
    if (equals >= 0) {
      Term term = new Term(word, word.substring(0, equals), word.substring(equals + 1));
      knownFields(term.name);
      return Stream.of(term);
    }
    String meaning = PROTOCOLS.get(word.toLowerCase(Locale.ROOT));
    if (meaning == null) {
      throw new IllegalArgumentException(
          "'" + word + "' is neither a protocol such as tcp nor of the form field=value");
    }
    return SEPARATOR
        .splitAsStream(meaning)
        .filter(part -> !part.isEmpty())
        .flatMap(FlowSyntax::terms)
        .map(term -> new Term(word, term.name, term.value));
  }

  /**
   * A match on one field alone, without its prerequisites.
   *
   * @param name how the field was called, since {@code dl_vlan} and {@code nw_tos} have notations
   *     of their own
   * @throws IllegalArgumentException quoting text that is no value of the field
   */
  public static Match value(String name, Field field, String text) {
    Match.Builder match = Match.builder();
    if (name.equalsIgnoreCase("nw_tos")) {
      match.exact(field, number(Field.IP_PROTO, text) >> 2);
    } else if (name.equalsIgnoreCase("dl_vlan")) {
      match.exact(field, vlan(text));
    } else if (field == Field.VLAN_VID && !text.contains("/")) {
      long id = number(field, text);
      match.exact(field, id == 0 ? 0 : id | Field.VLAN_PRESENT);
    } else {
      match.parse(field, text);
    }
    return match.buildUnchecked();
  }

  private static long vlan(String text) {
    long id = number(Field.ETH_TYPE, text);
    if (id >= Field.VLAN_PRESENT && id != 0xFFFF) {
      throw new IllegalArgumentException(
          "'" + text + "' is neither a VLAN id up to 4095 nor 0xffff for no tag");
    }
    return id == 0xFFFF ? 0 : id | Field.VLAN_PRESENT;
  }

  private static long number(Field asWideAs, String text) {
    return FieldText.parseValue(asWideAs, text).longValue();
  }

  private record Term(String written, String name, String value) {
    Match narrow(Match match) {
      // A priority implies a tag, as it does for ovs-ofctl.
      Match known =
          fields(name).contains(Field.VLAN_PCP)
              ? both(
                  match,
                  Match.builder()
                      .masked(Field.VLAN_VID, Field.VLAN_PRESENT, Field.VLAN_PRESENT)
                      .build())
              : match;
      Field field = field(name, known);
      Match own;
      try {
        own = FlowSyntax.value(name, field, value);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
      }
      return both(known, own);
    }

    private Match both(Match match, Match other) {
      if (!match.overlaps(other)) {
        throw new IllegalArgumentException("'" + written + "' contradicts " + match);
      }
      return match.and(other);
    }
  }
}
