package org.netengine.hive.model;

import static java.util.Objects.requireNonNull;

import java.util.NavigableMap;
import java.util.SortedMap;
import org.netengine.api.hive.Dictionary;

/**
 * The names of cells. {@code hosts[0x2a]} is one key, and {@code hosts} a whole dictionary. {@code
 * [name]} holds nothing, and takes the messages that need no cell on the engine of that name.
 */
public final class Cells {
  /** The name of a cell is a key in ZooKeeper. */
  static final int MAX_KEY_LENGTH = 256;

  private Cells() {}

  static <K> String of(Dictionary<K, ?> dictionary, K key) {
    String text =
        CborCodec.keyText(requireNonNull(key, () -> "a key of " + dictionary.name() + " is null"));
    if (text.length() > MAX_KEY_LENGTH) {
      throw new IllegalArgumentException(
          "a key of %s has %d characters, and the limit is %d"
              .formatted(dictionary.name(), text.length(), MAX_KEY_LENGTH));
    }
    return prefix(dictionary.name()) + text + "]";
  }

  public static String empty(String name) {
    return "[" + name + "]";
  }

  /** What the names of all keys of a dictionary start with. */
  public static String prefix(String dictionary) {
    return dictionary + "[";
  }

  static String dictionaryOf(String cell) {
    int bracket = cell.indexOf('[');
    return bracket < 0 ? cell : cell.substring(0, bracket);
  }

  static <K> K keyOf(String cell, Dictionary<K, ?> dictionary) {
    return CborCodec.key(
        cell.substring(dictionary.name().length() + 1, cell.length() - 1), dictionary.keys());
  }

  /** The part of a sorted map whose keys start with a prefix. */
  public static <V> SortedMap<String, V> under(String prefix, NavigableMap<String, V> map) {
    int last = prefix.length() - 1;
    return map.subMap(prefix, prefix.substring(0, last) + (char) (prefix.charAt(last) + 1));
  }
}
