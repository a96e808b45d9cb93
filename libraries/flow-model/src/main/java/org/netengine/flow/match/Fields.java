package org.netengine.flow.match;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Sets of fields, each a number with one bit for each ordinal. They are made for every rule that is
 * sent.
 */
public final class Fields {
  private static final Field[] BY_ORDINAL = Field.values();

  /** Tells one flow from another: OpenFlow 1.0's twelve fields, and their kin in IPv6 and MPLS. */
  private static final long OF_FLOW =
      where(
          field ->
              switch (field) {
                case METADATA, IP_ECN, ARP_SHA, ARP_THA, IPV6_FLABEL, IPV6_ND_SLL, IPV6_ND_TLL ->
                    false;
                case MPLS_TC, MPLS_BOS, TUNNEL_ID -> false;
                default -> true;
              });

  private static final long[] BY_LAYER =
      Stream.of(Layer.values())
          .mapToLong(layer -> where(field -> field.layer() == layer))
          .toArray();

  /** For each word of a vector, the places in it and the fields that share each. */
  private static final long[][] PLACES = new long[Field.WORDS][];

  private static final long[][] FIELDS_AT = new long[Field.WORDS][];

  static {
    for (int word = 0; word < Field.WORDS; word++) {
      Map<Long, Long> byPlace = new HashMap<>();
      for (Field field : BY_ORDINAL) {
        if (field.word() == word || (field.isWide() && field.word() + 1 == word)) {
          byPlace.merge(field.allBits() << field.shift(), of(field), (a, b) -> a | b);
        }
      }
      PLACES[word] = byPlace.keySet().stream().mapToLong(Long::longValue).toArray();
      FIELDS_AT[word] = byPlace.values().stream().mapToLong(Long::longValue).toArray();
    }
  }

  private Fields() {}

  public static long of(Field field) {
    return 1L << field.ordinal();
  }

  public static long where(Predicate<Field> test) {
    return Stream.of(BY_ORDINAL).filter(test).mapToLong(Fields::of).sum();
  }

  /** The first field of a set that is not empty. {@code set & (set - 1)} is the rest. */
  public static Field first(long set) {
    return BY_ORDINAL[Long.numberOfTrailingZeros(set)];
  }

  /** The fields that have one of these bits of a word. */
  static long at(int word, long bits) {
    long set = 0;
    for (int i = 0; bits != 0 && i < PLACES[word].length; i++) {
      set |= (bits & PLACES[word][i]) == 0 ? 0 : FIELDS_AT[word][i];
    }
    return set;
  }

  /** The fields that a packet has. */
  public static long presentIn(Bits headers) {
    long set = in(Layer.ANY) | ifIn(Layer.VLAN, headers);
    if (!Layer.IP.isIn(headers)) {
      return set | ifIn(Layer.ARP, headers) | ifIn(Layer.MPLS, headers);
    }
    set |= in(Layer.IP) | in(Layer.IPV4.isIn(headers) ? Layer.IPV4 : Layer.IPV6);
    return set
        | switch ((int) headers.get(Field.IP_PROTO)) {
          case IpProtocol.TCP -> in(Layer.TCP);
          case IpProtocol.UDP -> in(Layer.UDP);
          case IpProtocol.SCTP -> in(Layer.SCTP);
          case IpProtocol.ICMP -> ifIn(Layer.ICMPV4, headers);
          case IpProtocol.ICMPV6 ->
              ifIn(Layer.ICMPV6, headers)
                  | ifIn(Layer.NEIGHBOR_DISCOVERY, headers)
                  | ifIn(Layer.NEIGHBOR_SOLICITATION, headers)
                  | ifIn(Layer.NEIGHBOR_ADVERTISEMENT, headers);
          default -> 0;
        };
  }

  private static long in(Layer layer) {
    return BY_LAYER[layer.ordinal()];
  }

  private static long ifIn(Layer layer, Bits headers) {
    return layer.isIn(headers) ? in(layer) : 0;
  }

  /** The mask of the fields in which all packets of this packet's flow agree. */
  public static Bits flowMask(Bits headers) {
    return mask(OF_FLOW & presentIn(headers));
  }

  /** The mask of these whole fields. */
  public static Bits mask(long set) {
    Bits.Builder mask = new Bits.Builder();
    for (long rest = set; rest != 0; rest &= rest - 1) {
      mask.fill(first(rest));
    }
    return mask.build();
  }
}
