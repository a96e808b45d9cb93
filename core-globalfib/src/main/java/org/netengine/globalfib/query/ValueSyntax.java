package org.netengine.globalfib.query;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;

/**
 * Reads the values of a header field: what {@code ovs-ofctl} reads, a range such as {@code
 * 200..300}, an address such as {@code 192.168.*.1}, or the name of a protocol.
 *
 * @param name how the query called the field
 */
record ValueSyntax(String name, Field field) {
  /** Matches on the field alone that together take just these values. */
  List<Match> read(String text) {
    String[] ends = text.split("\\.\\.", -1);
    if (ends.length != 2) {
      return List.of(single(text));
    }
    BigInteger first = number(ends[0]);
    BigInteger last = number(ends[1]);
    if (first.compareTo(last) > 0) {
      throw new IllegalArgumentException("the range '" + text + "' must count upwards");
    }
    return prefixes(first, last);
  }

  private Match single(String text) {
    Optional<Match> protocol = FlowSyntax.protocol(text).filter(it -> it.tests(field));
    if (protocol.isPresent()) {
      return protocol.get().ignoring(Bits.EVERYTHING.without(Bits.maskOf(field)));
    }
    if (field == Field.VLAN_VID && text.equalsIgnoreCase("none")) {
      return Match.builder().exact(field, 0).build();
    }
    if (text.contains("*") && text.matches("(\\d+|\\*)(\\.(\\d+|\\*)){3}")) {
      String mask = text.replaceAll("\\d+", "255").replace('*', '0');
      return FlowSyntax.value(name, field, text.replace('*', '0') + "/" + mask);
    }
    return FlowSyntax.value(name, field, text);
  }

  private BigInteger number(String text) {
    Match end = single(text);
    if (!end.mask().fills(field)) {
      throw new IllegalArgumentException("'" + text + "' is no single value, as a range needs");
    }
    Bits value = end.value();
    return new BigInteger(
        1,
        ByteBuffer.allocate(16).putLong(value.getUpper(field)).putLong(value.get(field)).array());
  }

  /** The fewest prefixes that make up a range. */
  private List<Match> prefixes(BigInteger first, BigInteger last) {
    List<Match> prefixes = new ArrayList<>();
    BigInteger start = first;
    while (start.compareTo(last) <= 0) {
      int fitting = last.subtract(start).add(BigInteger.ONE).bitLength() - 1;
      int free = start.signum() == 0 ? fitting : Math.min(fitting, start.getLowestSetBit());
      prefixes.add(new Match(bits(start), bits(BigInteger.ONE.negate().shiftLeft(free))));
      start = start.add(BigInteger.ONE.shiftLeft(free));
    }
    return prefixes;
  }

  private Bits bits(BigInteger number) {
    return new Bits.Builder()
        .set(field, number.shiftRight(Long.SIZE).longValue(), number.longValue())
        .build();
  }
}
