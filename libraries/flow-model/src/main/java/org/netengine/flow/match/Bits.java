package org.netengine.flow.match;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable vector with a place for every {@link Field}. It holds the headers of a packet, the
 * values of a match, or a mask.
 *
 * <p>It is a chain of blocks of five words, and the first holds all that an IPv4 packet has. So a
 * rule's match is usually one object: one fetch from memory, and one copy for the collector.
 */
@SuppressWarnings("ReferenceEquality") // Only NONE is empty.
public final class Bits implements HeaderView {
  public static final Bits NONE = new Bits();
  public static final Bits EVERYTHING = maskOf(Field.values());

  private static final int BLOCK = 5;

  private final long w0;
  private final long w1;
  private final long w2;
  private final long w3;
  private final long w4;
  private final Bits rest;

  private Bits() {
    w0 = w1 = w2 = w3 = w4 = 0;
    rest = this;
  }

  private Bits(long w0, long w1, long w2, long w3, long w4, Bits rest) {
    this.w0 = w0;
    this.w1 = w1;
    this.w2 = w2;
    this.w3 = w3;
    this.w4 = w4;
    this.rest = rest;
  }

  private static Bits of(long w0, long w1, long w2, long w3, long w4, Bits rest) {
    return (w0 | w1 | w2 | w3 | w4) == 0 && rest == NONE
        ? NONE
        : new Bits(w0, w1, w2, w3, w4, rest);
  }

  /** The mask of these whole fields. */
  public static Bits maskOf(Field... fields) {
    Builder mask = new Builder();
    for (Field field : fields) {
      mask.fill(field);
    }
    return mask.build();
  }

  private long word(int index) {
    return switch (index) {
      case 0 -> w0;
      case 1 -> w1;
      case 2 -> w2;
      case 3 -> w3;
      case 4 -> w4;
      default -> rest == NONE ? 0 : rest.word(index - BLOCK);
    };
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
    return this == NONE;
  }

  /** Whether any bit of the field is set. */
  public boolean touches(Field field) {
    return get(field) != 0 || getUpper(field) != 0;
  }

  /** The {@link Fields} that have any bit set. */
  public long touched() {
    long fields = 0;
    for (int i = 0; i < (rest == NONE ? BLOCK : Field.WORDS); i++) {
      fields |= Fields.at(i, word(i));
    }
    return fields;
  }

  /** Whether every bit of the field is set. */
  public boolean fills(Field field) {
    return get(field) == field.allBits() && (!field.isWide() || getUpper(field) == -1L);
  }

  public Bits and(Bits other) {
    if (this == NONE || other == NONE) {
      return NONE;
    }
    return of(
        w0 & other.w0,
        w1 & other.w1,
        w2 & other.w2,
        w3 & other.w3,
        w4 & other.w4,
        rest.and(other.rest));
  }

  public Bits or(Bits other) {
    if (this == NONE || covers(other)) {
      return this == NONE ? other : this;
    }
    return of(
        w0 | other.w0,
        w1 | other.w1,
        w2 | other.w2,
        w3 | other.w3,
        w4 | other.w4,
        rest.or(other.rest));
  }

  public Bits xor(Bits other) {
    if (this == NONE || other == NONE) {
      return or(other);
    }
    return of(
        w0 ^ other.w0,
        w1 ^ other.w1,
        w2 ^ other.w2,
        w3 ^ other.w3,
        w4 ^ other.w4,
        rest.xor(other.rest));
  }

  public Bits without(Bits other) {
    return intersects(other) ? xor(and(other)) : this;
  }

  /** Whether every bit set in the other vector is set in this one. */
  public boolean covers(Bits other) {
    return agreesWith(other, other);
  }

  public boolean intersects(Bits other) {
    return this != NONE && !agreesWith(NONE, other);
  }

  /** Whether the two vectors are equal in the bits of the mask. */
  public boolean agreesWith(Bits other, Bits mask) {
    long difference =
        ((w0 ^ other.w0) & mask.w0)
            | ((w1 ^ other.w1) & mask.w1)
            | ((w2 ^ other.w2) & mask.w2)
            | ((w3 ^ other.w3) & mask.w3)
            | ((w4 ^ other.w4) & mask.w4);
    return difference == 0
        && (mask.rest == NONE || rest == other.rest || rest.agreesWith(other.rest, mask.rest));
  }

  /** Whether the two vectors are equal in the bits that both masks have. */
  public boolean agreesWith(Bits other, Bits mask, Bits otherMask) {
    long difference =
        ((w0 ^ other.w0) & mask.w0 & otherMask.w0)
            | ((w1 ^ other.w1) & mask.w1 & otherMask.w1)
            | ((w2 ^ other.w2) & mask.w2 & otherMask.w2)
            | ((w3 ^ other.w3) & mask.w3 & otherMask.w3)
            | ((w4 ^ other.w4) & mask.w4 & otherMask.w4);
    return difference == 0
        && (rest == other.rest || rest.agreesWith(other.rest, mask.rest, otherMask.rest));
  }

  /** Just the highest set bit of the first word that has one. There must be one. */
  public Bits firstBit() {
    for (int i = 0; i < BLOCK; i++) {
      if (word(i) != 0) {
        long[] only = new long[BLOCK];
        only[i] = Long.highestOneBit(word(i));
        return of(only[0], only[1], only[2], only[3], only[4], NONE);
      }
    }
    return of(0, 0, 0, 0, 0, rest.firstBit());
  }

  /** The number of bits that are set. */
  public int count() {
    return Long.bitCount(w0)
        + Long.bitCount(w1)
        + Long.bitCount(w2)
        + Long.bitCount(w3)
        + Long.bitCount(w4)
        + (rest == NONE ? 0 : rest.count());
  }

  /**
   * A hash of the bits of the mask. Those who send packets choose these bits, so a table passes a
   * secret seed.
   */
  public int hash(Bits mask, long seed) {
    long hash = mix(seed ^ (w0 & mask.w0));
    hash = mix(hash ^ (w1 & mask.w1));
    hash = mix(hash ^ (w2 & mask.w2));
    hash = mix(hash ^ (w3 & mask.w3));
    hash = mix(hash ^ (w4 & mask.w4));
    return mask.rest == NONE ? Long.hashCode(hash) : rest.hash(mask.rest, hash);
  }

  /** Folding the 128-bit product with the golden ratio spreads every input bit over the result. */
  private static long mix(long bits) {
    return (bits * 0x9E3779B97F4A7C15L) ^ Math.multiplyHigh(bits, 0x9E3779B97F4A7C15L);
  }

  public Builder toBuilder() {
    return new Builder().or(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Bits that
            && ((w0 ^ that.w0) | (w1 ^ that.w1) | (w2 ^ that.w2) | (w3 ^ that.w3) | (w4 ^ that.w4))
                == 0
            && rest.equals(that.rest));
  }

  @Override
  public int hashCode() {
    return hash(this, 1);
  }

  @Override
  public String toString() {
    return IntStream.range(0, Field.WORDS)
        .mapToObj(i -> Long.toHexString(word(i)))
        .toList()
        .toString();
  }

  /** A vector under construction. It starts with every bit clear. */
  public static final class Builder {
    private long[] words = new long[BLOCK];

    private void reach(int word) {
      if (word >= words.length) {
        words = Arrays.copyOf(words, Field.WORDS);
      }
    }

    /** Sets a field, cutting the value to its width. */
    public Builder set(Field field, long value) {
      return set(field, 0, value);
    }

    /** Sets a field. The upper half counts only for a wide one. */
    public Builder set(Field field, long upper, long lower) {
      int word = field.word();
      if (word >= words.length && (upper | lower) == 0) {
        return this;
      }
      reach(word);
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
      int at = 0;
      for (Bits block = bits; block != NONE; block = block.rest, at += BLOCK) {
        reach(at);
        words[at] |= block.w0;
        words[at + 1] |= block.w1;
        words[at + 2] |= block.w2;
        words[at + 3] |= block.w3;
        words[at + 4] |= block.w4;
      }
      return this;
    }

    /** Sets more bits of a field. */
    public Builder or(Field field, long upper, long lower) {
      reach(field.word());
      if (field.isWide()) {
        words[field.word()] |= upper;
        words[field.word() + 1] |= lower;
      } else {
        words[field.word()] |= (lower & field.allBits()) << field.shift();
      }
      return this;
    }

    public Builder clear(Bits bits) {
      for (int i = 0; i < words.length; i++) {
        words[i] &= ~bits.word(i);
      }
      return this;
    }

    public Bits build() {
      Bits bits = NONE;
      for (int at = words.length - BLOCK; at >= 0; at -= BLOCK) {
        bits = of(words[at], words[at + 1], words[at + 2], words[at + 3], words[at + 4], bits);
      }
      return bits;
    }
  }
}
