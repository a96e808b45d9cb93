package org.netengine.hive.model;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/** Refuses, when an application starts, the classes that would not come back from the codec. */
final class DataTypes {
  private static final Set<Type> KEYS =
      Set.of(String.class, Integer.class, int.class, Long.class, long.class, DatapathId.class);
  private static final Set<Type> OTHER_SCALARS =
      Set.of(
          Boolean.class,
          Byte.class,
          Short.class,
          Character.class,
          Float.class,
          Double.class,
          Match.class);

  private DataTypes() {}

  static void checkKey(Class<?> type, String place) {
    if (isSimpleKey(type)) {
      return;
    }
    if (!type.isRecord()
        || !Stream.of(type.getRecordComponents()).allMatch(it -> isSimpleKey(it.getType()))) {
      throw new IllegalArgumentException(
          place
              + " must be String, Integer, Long, DatapathId, an enum or a record of these, not "
              + type.getTypeName());
    }
  }

  private static boolean isSimpleKey(Type type) {
    return KEYS.contains(type) || (type instanceof Class<?> plain && plain.isEnum());
  }

  static void checkData(Class<?> type, String place) {
    check(type, place, new HashSet<>());
  }

  private static void check(Type type, String place, Set<Type> seen) {
    if (!seen.add(type) || isSimpleKey(type) || OTHER_SCALARS.contains(type) || isPrimitive(type)) {
      return;
    }
    if (type instanceof Class<?> record && record.isRecord()) {
      for (RecordComponent part : record.getRecordComponents()) {
        check(part.getGenericType(), record.getSimpleName() + "." + part.getName(), seen);
      }
    } else if (type instanceof ParameterizedType generic && isContainer(generic)) {
      Stream.of(generic.getActualTypeArguments()).forEach(element -> check(element, place, seen));
    } else {
      throw new IllegalArgumentException(
          place
              + " has the type "
              + type.getTypeName()
              + ", which cannot be stored or sent: use records of numbers, strings, lists, sets and maps");
    }
  }

  private static boolean isPrimitive(Type type) {
    return type instanceof Class<?> plain
        && (plain.isPrimitive() || (plain.isArray() && plain.componentType().isPrimitive()));
  }

  private static boolean isContainer(ParameterizedType type) {
    Type raw = type.getRawType();
    Type first = type.getActualTypeArguments()[0];
    return raw.equals(List.class)
        || raw.equals(Set.class)
        || (raw.equals(Map.class) && (isSimpleKey(first) || first.equals(Match.class)));
  }
}
