package org.netengine.caos.spec;

import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import javax.xml.bind.annotation.XmlAttribute;
import javax.xml.bind.annotation.XmlElement;
import javax.xml.bind.annotation.XmlElements;
import javax.xml.bind.annotation.XmlValue;

/** What an element may hold, as the annotations of its class in {@link Tags} say. */
record Vocabulary(Set<String> attributes, Map<String, Child> children, boolean hasText) {
  /** What a whole file may hold. */
  static final Vocabulary DOCUMENT =
      new Vocabulary(Set.of(), Map.of(Tags.Root.NAME, new Child(Tags.Root.class, false)), false);

  private static final String NAMED_AFTER_FIELD = "##default";

  record Child(Class<?> tag, boolean repeats) {}

  static Vocabulary of(Class<?> tag) {
    Set<String> attributes = new LinkedHashSet<>();
    Map<String, Child> children = new LinkedHashMap<>();
    boolean hasText = false;
    for (Class<?> type = tag; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        hasText |= field.isAnnotationPresent(XmlValue.class);
        if (field.isAnnotationPresent(XmlAttribute.class)) {
          attributes.add(field.getName());
        }
        addChildren(field, children);
      }
    }
    return new Vocabulary(attributes, children, hasText);
  }

  private static void addChildren(Field field, Map<String, Child> children) {
    XmlElements choices = field.getAnnotation(XmlElements.class);
    if (choices != null) {
      for (XmlElement choice : choices.value()) {
        children.put(choice.name(), new Child(choice.type(), true));
      }
    }
    XmlElement element = field.getAnnotation(XmlElement.class);
    if (element != null) {
      children.put(
          element.name().equals(NAMED_AFTER_FIELD) ? field.getName() : element.name(),
          field.getGenericType() instanceof ParameterizedType list
              ? new Child((Class<?>) list.getActualTypeArguments()[0], true)
              : new Child(field.getType(), false));
    }
  }
}
