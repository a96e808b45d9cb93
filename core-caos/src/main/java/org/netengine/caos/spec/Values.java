package org.netengine.caos.spec;

import java.math.BigInteger;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.netengine.api.spec.EmptyResult;
import org.netengine.netip.DatapathId;

/** Parsers of attribute values. Each throws an {@link IllegalArgumentException} for the writer. */
final class Values {
  private static final Pattern LIST_SEPARATOR = Pattern.compile("[\\s,]+");

  private Values() {}

  /** One of these words, in any letter case. */
  static <T> T keyword(String text, Map<String, T> meanings) {
    return meanings.entrySet().stream()
        .filter(word -> word.getKey().equalsIgnoreCase(text))
        .map(Map.Entry::getValue)
        .findAny()
        .orElseThrow(() -> wrong(text, "is not known" + Spelling.hint(text, meanings.keySet())));
  }

  static boolean bool(String text) {
    return keyword(text, Map.of("true", true, "false", false, "1", true, "0", false));
  }

  static EmptyResult emptyResult(String text) {
    return keyword(
        text,
        Map.of(
            "abstain",
            EmptyResult.ABSTAIN,
            "drop",
            EmptyResult.DROP,
            "ignore",
            EmptyResult.IGNORE));
  }

  /** A decimal or {@code 0x} number within these bounds. */
  static long number(String text, long min, long max) {
    boolean hexadecimal = text.matches("0[xX]\\p{XDigit}{1,20}");
    if (hexadecimal || text.matches("[+-]?\\d{1,20}")) {
      BigInteger value = hexadecimal ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
      if (value.bitLength() < Long.SIZE && value.longValue() >= min && value.longValue() <= max) {
        return value.longValue();
      }
    }
    throw wrong(text, "is no whole number from " + min + " to " + max);
  }

  /** The name of a module or plug-in. */
  static String name(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the name is missing");
    }
    if (text.matches("(?s).*[\\p{Cc}\\p{Cf}\\u00A0].*")) {
      throw wrong(text, "holds a line break or an invisible character");
    }
    return text;
  }

  /** The name as it was declared. Editors differ in how they encode an accent. */
  static String declaredModule(String text, Collection<String> declared) {
    if (declared.contains(name(text))) {
      return text;
    }
    String wanted = Normalizer.normalize(text, Normalizer.Form.NFC);
    return declared.stream()
        .filter(name -> Normalizer.normalize(name, Normalizer.Form.NFC).equals(wanted))
        .findFirst()
        .orElseThrow(() -> wrong(text, "is no declared module" + Spelling.hint(text, declared)));
  }

  /** Items between spaces or commas; at least one. */
  static <T> Set<T> list(String text, Function<String, T> parser) {
    Set<T> items =
        LIST_SEPARATOR
            .splitAsStream(text)
            .filter(item -> !item.isEmpty())
            .map(parser)
            .collect(Collectors.toSet());
    if (items.isEmpty()) {
      throw new IllegalArgumentException("the list is empty; leave the attribute out to allow all");
    }
    return items;
  }

  static Set<DatapathId> datapaths(String text) {
    return list(text, Values::datapath);
  }

  /** Ryu and Open vSwitch print ids as 16 hexadecimal digits, which may look like a decimal. */
  private static DatapathId datapath(String text) {
    if (text.matches("0\\d{15}") && !text.matches("0{15}\\d")) {
      throw wrong(text, "may be decimal or hexadecimal: drop the zeros, or put 0x before it");
    }
    return DatapathId.parse(text);
  }

  static IllegalArgumentException wrong(String text, String why) {
    return new IllegalArgumentException("'" + text + "' " + why);
  }
}
