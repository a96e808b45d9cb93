package org.netengine.netip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Pattern;

/** The names of backends and modules. They reach logs and consoles, so they are plain text. */
public final class Names {
  /** A backend's name is its ZeroMQ identity, which can be no longer. */
  private static final int MAX_BYTES = 255;

  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private Names() {}

  /**
   * Returns a name that may be announced.
   *
   * @throws IllegalArgumentException if it is blank, too long or holds a control character
   */
  public static String check(String name) {
    int length = name.getBytes(UTF_8).length;
    if (name.isBlank()) {
      throw new IllegalArgumentException("the name is empty");
    }
    if (length > MAX_BYTES) {
      throw new IllegalArgumentException(
          "a name of " + length + " bytes is over the limit of " + MAX_BYTES);
    }
    if (UNPRINTABLE.matcher(name).find()) {
      throw new IllegalArgumentException(
          "the name '" + printable(name) + "' holds a control character");
    }
    return name;
  }

  /** Any text from a peer, with a question mark for each control character. */
  public static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }
}
