package org.netengine.netip;

import java.util.HexFormat;
import java.util.Optional;

/** Writes and reads JSON strings, so that shims and backends need no JSON library. */
final class JsonText {
  private JsonText() {}

  /** The JSON string for text that holds no control character. */
  static String quote(String printable) {
    return '"' + printable.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** The string that an object has under this key at its top level. */
  static Optional<String> member(String json, String key) {
    String text = json.strip();
    if (!text.startsWith("{") || !text.endsWith("}")) {
      return Optional.empty();
    }
    int depth = 0;
    char previous = ' ';
    String lastString = "";
    int at = 0;
    while (at < text.length()) {
      char next = text.charAt(at++);
      if (next == '"') {
        StringBuilder string = new StringBuilder();
        at = unquote(text, at, string);
        if (at < 0) {
          return Optional.empty();
        }
        if (depth == 1 && previous == ':' && lastString.equals(key)) {
          return Optional.of(string.toString());
        }
        lastString = string.toString();
      } else if (next == '{' || next == '[') {
        depth++;
      } else if (next == '}' || next == ']') {
        depth--;
      }
      previous = Character.isWhitespace(next) ? previous : next;
    }
    return Optional.empty();
  }

  /** Returns the position after the closing quote, or -1 if there is none. */
  private static int unquote(String json, int from, StringBuilder into) {
    int at = from;
    while (at < json.length()) {
      char next = json.charAt(at++);
      if (next == '"') {
        return at;
      }
      if (next != '\\' || at == json.length()) {
        into.append(next);
      } else if (json.charAt(at) == 'u' && isHex(json, at + 1, at + 5)) {
        into.append((char) HexFormat.fromHexDigits(json, at + 1, at + 5));
        at += 5;
      } else {
        char escaped = json.charAt(at++);
        int control = "bfnrt".indexOf(escaped);
        into.append(control < 0 ? escaped : "\b\f\n\r\t".charAt(control));
      }
    }
    return -1;
  }

  private static boolean isHex(String text, int from, int to) {
    return to <= text.length() && text.substring(from, to).chars().allMatch(HexFormat::isHexDigit);
  }
}
