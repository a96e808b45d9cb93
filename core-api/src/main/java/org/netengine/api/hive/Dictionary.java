package org.netengine.api.hive;

import org.netengine.netip.Names;

/**
 * A part of an application's state. One key with its value is a cell.
 *
 * <p>Values and messages are data: numbers, booleans, strings, enums, arrays of primitives, {@code
 * DatapathId}, {@code Match}, and records of these and of their lists, sets and maps.
 *
 * @param name letters, digits, {@code -} and {@code _}
 * @param keys {@code String}, {@code Integer}, {@code Long}, {@code DatapathId}, an enum, or a
 *     record of these
 */
public record Dictionary<K, V>(String name, Class<K> keys, Class<V> values) {
  public Dictionary {
    if (!name.matches("[\\w-]{1,64}")) {
      throw new IllegalArgumentException(
          "a dictionary's name is 1 to 64 letters, digits, - and _, not '"
              + Names.printable(name)
              + "'");
    }
  }
}
