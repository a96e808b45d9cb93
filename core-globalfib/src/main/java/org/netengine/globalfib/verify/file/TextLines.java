package org.netengine.globalfib.verify.file;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.netengine.netip.WideCharsets;

/** The lines of a text file, however it was saved. */
final class TextLines {
  /** Stands where bytes are no character of the file's encoding. */
  static final char UNREADABLE = '\uFFFD';

  private TextLines() {}

  /** Each without its comment, and with single spaces between its words. */
  static List<String> of(byte[] file) {
    return new String(file, WideCharsets.detect(file).orElse(StandardCharsets.UTF_8))
        .lines()
        .map(
            line ->
                line.replaceFirst("(?s)#.*", "").replaceAll("[\\s\\h\\p{Cf}\\x1A]+", " ").strip())
        .toList();
  }
}
