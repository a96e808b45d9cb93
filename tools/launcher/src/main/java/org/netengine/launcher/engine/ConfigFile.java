package org.netengine.launcher.engine;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/** Reads and changes the property files that configure Karaf. */
final class ConfigFile {
  private ConfigFile() {}

  static Map<String, String> read(Path file) throws IOException {
    Properties properties = new Properties();
    try (Reader in = Files.newBufferedReader(file)) {
      properties.load(in);
    }
    Map<String, String> values = new TreeMap<>();
    properties
        .stringPropertyNames()
        .forEach(key -> values.put(key, properties.getProperty(key).strip()));
    return values;
  }

  /** Sets these keys, and keeps the others. */
  static void change(Path file, Map<String, String> changes) throws IOException {
    Properties properties = new Properties();
    if (Files.exists(file)) {
      properties.putAll(read(file));
    }
    changes.forEach((key, value) -> properties.put(key, literal(value)));
    try (OutputStream out = Files.newOutputStream(file)) {
      properties.store(out, null);
    }
  }

  /** Karaf expands <code>${name}</code> in a value, and takes a backslash as its escape. */
  private static String literal(String value) {
    return value.replaceAll("[\\\\{}]", "\\\\$0");
  }
}
