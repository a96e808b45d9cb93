package org.netengine.globalfib.verify.file;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The lines of a text file, however it was saved. */
final class TextLines {
  /** Stands where bytes are no character of the file's encoding. */
  static final char UNREADABLE = '\uFFFD';

  /** UTF-32 comes first, because its little-endian form begins like that of UTF-16. */
  private static final List<Charset> WIDE_CHARSETS =
      List.of(
          Charset.forName("UTF-32LE"),
          Charset.forName("UTF-32BE"),
          StandardCharsets.UTF_16LE,
          StandardCharsets.UTF_16BE);

  private TextLines() {}

  /** Each without its comment, and with single spaces between its words. */
  static List<String> of(byte[] file) {
    Charset charset =
        WIDE_CHARSETS.stream()
            .filter(
                it ->
                    new String(file, 0, Math.min(file.length, 8), it)
                        .matches("(?s)[\uFEFF\\s!-~].*"))
            .findFirst()
            .orElse(StandardCharsets.UTF_8);
    return new String(file, charset)
        .lines()
        .map(
            line ->
                line.replaceFirst("(?s)#.*", "").replaceAll("[\\s\\h\\p{Cf}\\x1A]+", " ").strip())
        .toList();
  }
}
