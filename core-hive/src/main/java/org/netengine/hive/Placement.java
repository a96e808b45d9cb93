package org.netengine.hive;

import org.netengine.hive.bee.CellDirectory;

/**
 * The optimiser's settings.
 *
 * @param intervalMillis between two rounds, or 0 for none
 * @param capacity the most cells of one module to which it fills an engine
 */
public record Placement(int intervalMillis, int capacity) {
  public static final Placement DEFAULT = new Placement(2000, CellDirectory.MAX_CELLS);

  private static final int SHORTEST_MILLIS = 100;

  public Placement {
    if (intervalMillis != 0 && intervalMillis < SHORTEST_MILLIS) {
      throw new IllegalArgumentException(
          "hiveInterval must be 0 or at least " + SHORTEST_MILLIS + ", not " + intervalMillis);
    }
    if (capacity < 1) {
      throw new IllegalArgumentException("hiveCapacity must be at least 1, not " + capacity);
    }
  }
}
