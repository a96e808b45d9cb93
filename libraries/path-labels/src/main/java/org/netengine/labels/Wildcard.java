package org.netengine.labels;

import java.util.Arrays;

/** The labels that equal {@code value} in the bits of {@code mask}. */
public record Wildcard(int value, int mask) {
  public Wildcard {
    value &= mask;
  }

  /** The narrowest that matches all these labels, of which there must be one. */
  static Wildcard around(int[] labels) {
    int differing = 0;
    for (int label : labels) {
      differing |= label ^ labels[0];
    }
    return new Wildcard(labels[0], ~differing);
  }

  public boolean matches(int label) {
    return (label & mask) == value;
  }

  /** The narrowest that matches all that either does. */
  Wildcard joinedWith(Wildcard other) {
    return new Wildcard(value, mask & other.mask & ~(value ^ other.value));
  }

  int[] select(int[] labels) {
    int[] selected = new int[labels.length];
    int count = 0;
    for (int label : labels) {
      if (matches(label)) {
        selected[count++] = label;
      }
    }
    return Arrays.copyOf(selected, count);
  }
}
