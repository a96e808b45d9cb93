package org.netengine.netip.access;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The format of every key file: lines of {@code name = value}, and comments after a leading #. */
final class KeyText {
  private static final Pattern Z85_KEY =
      Pattern.compile("[\\p{Alnum}.\\-:+=^!/*?&<>()\\[\\]{}@%$#]{40}");

  private final String source;
  private final Map<String, List<String>> values = new HashMap<>();

  /** No message repeats the text, since it may hold a secret. */
  KeyText(String source, String text) {
    this.source = source;
    List<String> lines = text.lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!line.isEmpty() && !line.startsWith("#")) {
        String[] parts = line.split("\\s*=\\s*", 2);
        if (parts.length < 2) {
          throw problem("line " + (i + 1) + " is not 'name = value'");
        }
        values.computeIfAbsent(parts[0], unused -> new ArrayList<>()).add(parts[1]);
      }
    }
  }

  static KeyText read(Path file) {
    try {
      return new KeyText(file.toString(), Files.readString(file));
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException(file + ": no such file; 'netengine keygen' makes keys", e);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          file + " cannot be read as a key file (" + e.getClass().getSimpleName() + ")", e);
    }
  }

  List<String> all(String name) {
    return values.getOrDefault(name, List.of());
  }

  String one(String name) {
    if (all(name).size() != 1) {
      throw problem("it must have exactly one line '" + name + " = ...'");
    }
    return all(name).get(0);
  }

  String key(String name) {
    String key = one(name);
    if (!Z85_KEY.matcher(key).matches()) {
      throw problem("'" + name + "' is not 40 characters of Z85");
    }
    return key;
  }

  IllegalArgumentException problem(String cause) {
    return new IllegalArgumentException(source + ": " + cause);
  }
}
