package org.netengine.flow.match;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An immutable vector with a place for every {@link Field}. It holds the headers of a packet, the
 * values of a match, or a mask.
 */
public final class Bits implements HeaderView {
  public static final Bits NONE = new Bits(new long[0]);
  public static final Bits EVERYTHING = maskOf(Field.values());

  /** Has no trailing zeros, so that equal vectors have equal arrays. */
  private final long[] words;

  private Bits(long[] words) {
    this.words = words;
  }

  /** The mask of these whole fields. */
  public static Bits maskOf(Field... fields) {
    Builder mask = new Builder();
    for (Field field : fields) {
      mask.fill(field);
    }
    return mask.build();
  }

  private static Bits trimmed(long[] words, int length, boolean mayKeep) {
    int used = length;
    while (used > 0 && words[used - 1] == 0) {
      used--;
    }
    if (used == 0) {
      return NONE;
    }
    return new Bits(mayKeep && used == words.length ? words : Arrays.copyOf(words, used));
  }

  private long word(int index) {
    return index < words.length ? words[index] : 0;
  }

  @Override
  public long get(Field field, long mask) {
    return (word(field.isWide() ? field.word() + 1 : field.word()) >>> field.shift()) & mask;
  }

  @Override
  public long getUpper(Field field) {
    return field.isWide() ? word(field.word()) : 0;
  }

  public boolean isEmpty() {
    return words.length == 0;
  }

  /** Whether any bit of the field is set. */
  public boolean touches(Field field) {
    return get(field) != 0 || getUpper(field) != 0;
  }

  /** The {@link Fields} that have any bit set. */
  public long touched() {
    long fields = 0;
    for (int i = 0; i < words.length; i++) {
      fields |= Fields.at(i, words[i]);
    }
    return fields;
  }

  /** Whether every bit of the field is set. */
  public boolean fills(Field field) {
    return get(field) == field.allBits() && (!field.isWide() || getUpper(field) == -1L);
  }

  public Bits and(Bits other) {
    long[] result = new long[Math.min(words.length, other.words.length)];
    for (int i = 0; i < result.length; i++) {
      result[i] = words[i] & other.words[i];
    }
    return trimmed(result, result.length, true);
  }

  public Bits or(Bits other) {
    if (covers(other)) {
      return this;
    }
    long[] result = Arrays.copyOf(words, Math.max(words.length, other.words.length));
    for (int i = 0; i < other.words.length; i++) {
      result[i] |= other.words[i];
    }
    return new Bits(result);
  }

  public Bits xor(Bits other) {
    long[] result = new long[Math.max(words.length, other.words.length)];
    for (int i = 0; i < result.length; i++) {
      result[i] = word(i) ^ other.word(i);
    }
    return trimmed(result, result.length, true);
  }

  public Bits without(Bits other) {
    return intersects(other) ? xor(and(other)) : this;
  }

  /** Whether every bit set in the other vector is set in this one. */
  public boolean covers(Bits other) {
    for (int i = 0; i < other.words.length; i++) {
      if ((other.words[i] & ~word(i)) != 0) {
        return false;
      }
    }
    return true;
  }

  public boolean intersects(Bits other) {
    return !agreesWith(NONE, other);
  }

  /** Whether the two vectors are equal in the bits of the mask. */
  public boolean agreesWith(Bits other, Bits mask) {
    for (int i = 0; i < mask.words.length; i++) {
      if (((word(i) ^ other.word(i)) & mask.words[i]) != 0) {
        return false;
      }
    }
    return true;
  }

  /** Whether the two vectors are equal in the bits that both masks have. */
  public boolean agreesWith(Bits other, Bits mask, Bits otherMask) {
    for (int i = 0; i < mask.words.length; i++) {
      if (((word(i) ^ other.word(i)) & mask.words[i] & otherMask.word(i)) != 0) {
        return false;
      }
    }
    return true;
  }

  /** The number of bits that are set. */
  public int count() {
    int count = 0;
    for (long word : words) {
      count += Long.bitCount(word);
    }
    return count;
  }

  /**
   * A hash of the bits of the mask. Those who send packets choose these bits, so a table passes a
   * secret seed.
   */
  public int hash(Bits mask, long seed) {
    long hash = seed;
    for (int i = 0; i < mask.words.length; i++) {
      long mixed = hash ^ (word(i) & mask.words[i]);
      // Folding the 128-bit product with the golden ratio spreads every input bit over the result.
      hash = (mixed * 0x9E3779B97F4A7C15L) ^ Math.multiplyHigh(mixed, 0x9E3779B97F4A7C15L);
    }
    return Long.hashCode(hash);
  }

  public Builder toBuilder() {
    return new Builder().or(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Bits that && Arrays.equals(words, that.words));
  }

  @Override
  public int hashCode() {
    return hash(this, 1);
  }

  @Override
  public String toString() {
    return Arrays.stream(words).mapToObj(Long::toHexString).toList().toString();
  }

  /** A vector under construction. It starts with every bit clear. */
  public static final class Builder {
    private final long[] words = new long[Field.WORDS];

    /** Sets a field, cutting the value to its width. */
    public Builder set(Field field, long value) {
      return set(field, 0, value);
    }

    /** Sets a field. The upper half counts only for a wide one. */
    public Builder set(Field field, long upper, long lower) {
      int word = field.word();
      if (field.isWide()) {
        words[word] = upper;
        words[word + 1] = lower;
      } else {
        long place = field.allBits() << field.shift();
        words[word] = (words[word] & ~place) | ((lower << field.shift()) & place);
      }
      return this;
    }

    /** Sets every bit of a field. */
    public Builder fill(Field field) {
      return set(field, -1L, -1L);
    }

    public Builder or(Bits bits) {
      for (int i = 0; i < bits.words.length; i++) {
        words[i] |= bits.words[i];
      }
      return this;
    }

    /** Sets more bits of a field. */
    public Builder or(Field field, long upper, long lower) {
      if (field.isWide()) {
        words[field.word()] |= upper;
        words[field.word() + 1] |= lower;
      } else {
        words[field.word()] |= (lower & field.allBits()) << field.shift();
      }
      return this;
    }

    public Builder clear(Bits bits) {
      for (int i = 0; i < bits.words.length; i++) {
        words[i] &= ~bits.words[i];
      }
      return this;
    }

    public Bits build() {
      return trimmed(words, words.length, false);
    }
  }
}
