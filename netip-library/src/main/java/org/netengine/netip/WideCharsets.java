package org.netengine.netip;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;

/** Recognises UTF-16 and UTF-32 in a text that begins with a byte-order mark or with ASCII. */
public final class WideCharsets {
  /** UTF-32 comes first, because its little-endian form begins like that of UTF-16. */
  private static final List<Charset> CANDIDATES =
      List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

  private WideCharsets() {}

  /** Empty if the text is in none of them. */
  public static Optional<Charset> detect(byte[] text) {
    return CANDIDATES.stream().filter(charset -> beginsIn(charset, text)).findFirst();
  }

  private static boolean beginsIn(Charset charset, byte[] text) {
    return new String(text, 0, Math.min(text.length, 8), charset).matches("(?s)[\uFEFF\\s!-~].*");
  }
}
