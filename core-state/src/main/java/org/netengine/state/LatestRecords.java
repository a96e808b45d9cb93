package org.netengine.state;

import java.util.Arrays;
import java.util.BitSet;

/** Finds the last record of each key. There may be millions, so it boxes no number. */
final class LatestRecords {
  private long[] keys = new long[64];
  private int count;

  void add(long key) {
    if (count == keys.length) {
      keys = Arrays.copyOf(keys, 2 * count);
    }
    keys[count++] = key;
  }

  /** The positions, in order of adding, of the records that no later one has the key of. */
  BitSet indexes() {
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(count + count / 2 + 1);
    // An open-addressed set of the keys seen so far, each as its position plus one.
    int[] seen = new int[1 << bits];
    BitSet latest = new BitSet(count);
    for (int i = count - 1; i >= 0; i--) {
      int slot = (int) ((keys[i] * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - bits));
      while (seen[slot] != 0 && keys[seen[slot] - 1] != keys[i]) {
        slot = (slot + 1) & (seen.length - 1);
      }
      if (seen[slot] == 0) {
        seen[slot] = i + 1;
        latest.set(i);
      }
    }
    return latest;
  }
}
