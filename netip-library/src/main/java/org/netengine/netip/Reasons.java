package org.netengine.netip;

/** The explanations that peers send each other. They reach logs, so they are one short line. */
final class Reasons {
  private static final int MAX_CHARACTERS = 200;

  private Reasons() {}

  static String brief(String text) {
    if (text.codePointCount(0, text.length()) <= MAX_CHARACTERS) {
      return Names.printable(text);
    }
    return Names.printable(text.substring(0, text.offsetByCodePoints(0, MAX_CHARACTERS - 3)))
        + "...";
  }
}
