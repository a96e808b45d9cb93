package org.netengine.xml;

import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import javax.xml.bind.annotation.XmlAttribute;
import javax.xml.bind.annotation.XmlElement;
import javax.xml.bind.annotation.XmlElements;
import javax.xml.bind.annotation.XmlRootElement;
import javax.xml.bind.annotation.XmlValue;

/** What an element may hold, as the annotations of its {@link Tag} say. */
public record Vocabulary(Set<String> attributes, Map<String, Child> children, boolean hasText) {

  private static final String NAMED_AFTER_FIELD = "##default";

  public record Child(Class<?> tag, boolean repeats) {}

  /** What a whole file may hold. */
  public static Vocabulary ofDocument(Class<?> root) {
    return new Vocabulary(Set.of(), Map.of(nameOf(root), new Child(root, false)), false);
  }

  static String nameOf(Class<?> root) {
    return root.getAnnotation(XmlRootElement.class).name();
  }

  private static String nameOf(Field field, String annotated) {
    return annotated.equals(NAMED_AFTER_FIELD) ? field.getName() : annotated;
  }

  public static Vocabulary of(Class<?> tag) {
    Set<String> attributes = new LinkedHashSet<>();
    Map<String, Child> children = new LinkedHashMap<>();
    boolean hasText = false;
    for (Class<?> type = tag; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        hasText |= field.isAnnotationPresent(XmlValue.class);
        XmlAttribute attribute = field.getAnnotation(XmlAttribute.class);
        if (attribute != null) {
          attributes.add(nameOf(field, attribute.name()));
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
          nameOf(field, element.name()),
          field.getGenericType() instanceof ParameterizedType list
              ? new Child((Class<?>) list.getActualTypeArguments()[0], true)
              : new Child(field.getType(), false));
    }
  }
}
