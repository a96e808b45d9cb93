package org.netengine.flow.match;

/** Read access to a packet's header fields. */
public interface HeaderView {
  /**
   * The chosen bits of a field, or of the lower half of a wide one. Ask {@link #has} first: the
   * value of a field that the packet lacks means nothing.
   */
  long get(Field field, long mask);

  default long get(Field field) {
    return get(field, field.allBits());
  }

  /** The upper half of a wide field, and 0 for any other. */
  long getUpper(Field field);

  default boolean has(Field field) {
    return field.layer().isIn(this);
  }
}
