package org.netengine.api.forwarding;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The place of a decision among those of a switch: what each of its look-ups found. */
public final class Rank implements Comparable<Rank> {
  public static final Rank START = new Rank(new long[0]);

  private final long[] choices;

  private Rank(long[] choices) {
    this.choices = choices;
  }

  /** The rank after one more look-up, of whose results the lowest comes first. */
  public Rank then(long choice) {
    long[] longer = Arrays.copyOf(choices, choices.length + 1);
    longer[choices.length] = choice;
    return new Rank(longer);
  }

  @Override
  public int compareTo(Rank other) {
    return Arrays.compare(choices, other.choices);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rank that && Arrays.equals(choices, that.choices);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(choices);
  }
}
