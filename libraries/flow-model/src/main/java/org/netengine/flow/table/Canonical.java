package org.netengine.flow.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets equal values share one object, as far as a small table of recent ones reaches. Most rules do
 * what some recent rule does, and the collector's work follows the number of objects that live.
 */
public final class Canonical<T> {
  private static final int SLOTS = 61;

  private final List<@Nullable T> recent = new ArrayList<>(Collections.nCopies(SLOTS, null));
  private @Nullable T last;

  public T of(T value) {
    if (last != null && last.equals(value)) {
      return last;
    }
    int slot = Math.floorMod(value.hashCode(), SLOTS);
    T known = recent.get(slot);
    T result = known != null && known.equals(value) ? known : value;
    recent.set(slot, result);
    last = result;
    return result;
  }
}
