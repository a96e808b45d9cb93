package org.netengine.xml;

import java.math.BigInteger;
import java.util.Map;

/** Parsers of attribute values. Each throws an {@link IllegalArgumentException} for the writer. */
public final class Values {
  private Values() {}

  /** One of these words, in any letter case. */
  public static <T> T keyword(String text, Map<String, T> meanings) {
    return meanings.entrySet().stream()
        .filter(word -> word.getKey().equalsIgnoreCase(text))
        .map(Map.Entry::getValue)
        .findAny()
        .orElseThrow(() -> wrong(text, "is not known" + Spelling.hint(text, meanings.keySet())));
  }

  public static boolean bool(String text) {
    return keyword(text, Map.of("true", true, "false", false, "1", true, "0", false));
  }

  /** A decimal or {@code 0x} number within these bounds. */
  public static long number(String text, long min, long max) {
    boolean hexadecimal = text.matches("0[xX]\\p{XDigit}{1,20}");
    if (hexadecimal || text.matches("[+-]?\\d{1,20}")) {
      BigInteger value = hexadecimal ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
      if (value.bitLength() < Long.SIZE && value.longValue() >= min && value.longValue() <= max) {
        return value.longValue();
      }
    }
    throw wrong(text, "is no whole number from " + min + " to " + max);
  }

  /** The name of something that the file declares or uses. */
  public static String name(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the name is missing");
    }
    if (text.matches("(?s).*[\\p{Cc}\\p{Cf}\\u00A0].*")) {
      throw wrong(text, "holds a line break or an invisible character");
    }
    return text;
  }

  public static IllegalArgumentException wrong(String text, String why) {
    return new IllegalArgumentException("'" + text + "' " + why);
  }
}
