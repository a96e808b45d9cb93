package org.netengine.flow.table;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Bits;

/**
 * A hash index on some bits of the values in a list that only grows or gets gaps. It catches up
 * with the list when it is asked, so an index that nobody uses costs no time.
 */
final class HashChains {
  private static final int END = -1;

  private final Bits mask;
  private int[] heads = new int[0];
  private int[] next = new int[0];
  private int[] hashes = new int[0];
  private int indexed;

  HashChains(Bits mask) {
    this.mask = mask;
  }

  /** Forgets everything, as the positions in the list have changed. */
  void clear() {
    heads = new int[0];
  }

  /** Visits the positions whose value hashes as this one does. */
  void forEachCandidate(
      Bits value, int length, IntFunction<@Nullable Bits> valueAt, IntConsumer visitor) {
    catchUp(length, valueAt);
    int hash = value.hash(mask, Subtable.SEED);
    int bucket = hash & (heads.length - 1);
    int previous = END;
    for (int at = heads[bucket]; at != END; at = next[at]) {
      if (hashes[at] != hash) {
        previous = at;
      } else if (valueAt.apply(at) != null) {
        visitor.accept(at);
        previous = at;
      } else if (previous == END) {
        heads[bucket] = next[at];
      } else {
        next[previous] = next[at];
      }
    }
  }

  private void catchUp(int length, IntFunction<@Nullable Bits> valueAt) {
    if (length > heads.length) {
      int capacity = Integer.highestOneBit(length) * 2;
      heads = new int[capacity];
      next = new int[capacity];
      hashes = new int[capacity];
      Arrays.fill(heads, END);
      indexed = 0;
    }
    for (; indexed < length; indexed++) {
      Bits value = valueAt.apply(indexed);
      if (value != null) {
        hashes[indexed] = value.hash(mask, Subtable.SEED);
        int bucket = hashes[indexed] & (heads.length - 1);
        next[indexed] = heads[bucket];
        heads[bucket] = indexed;
      }
    }
  }
}
