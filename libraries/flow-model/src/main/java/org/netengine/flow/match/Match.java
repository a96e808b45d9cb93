package org.netengine.flow.match;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A set of packets: those whose headers equal {@code value} in the bits of {@code mask}.
 *
 * <p>A match on a field also matches that field's prerequisites, as OpenFlow demands.
 */
public record Match(Bits value, Bits mask) {
  public static final Match ALL = new Match(Bits.NONE, Bits.NONE);

  /** Clears the bits of the value that the mask ignores. */
  public Match {
    if (!mask.covers(value)) {
      value = value.and(mask);
    }
  }

  public static Builder builder() {
    return new Builder(ALL);
  }

  /**
   * Reads a match such as {@code eth_type=0x800,ipv4_dst=10.0.0.0/8}, as {@link #toString} writes.
   *
   * @throws IllegalArgumentException naming what is wrong with the text
   */
  public static Match parse(String text) {
    Builder match = builder();
    for (String term : text.strip().split("\\s*,\\s*", -1)) {
      String[] parts = term.split("\\s*=\\s*", 2);
      if (parts.length == 2) {
        match.parse(FieldText.parseName(parts[0]), parts[1]);
      } else if (!term.isEmpty() && !term.equals("any")) {
        throw new IllegalArgumentException("'" + term + "' is not of the form field=value");
      }
    }
    return match.build();
  }

  public Builder toBuilder() {
    return new Builder(this);
  }

  // A record's own versions of these two are slow until they are compiled, and they key the cache.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Match that && value.equals(that.value) && mask.equals(that.mask);
  }

  @Override
  public int hashCode() {
    return value.hash(mask, mask.count());
  }

  public boolean matches(Bits headers) {
    return value.agreesWith(headers, mask);
  }

  /** Whether some packet is in both sets. */
  public boolean overlaps(Match other) {
    return value.agreesWith(other.value, mask, other.mask);
  }

  /** The packets in both sets, which must {@link #overlaps overlap}. */
  public Match and(Match other) {
    if (other.mask.covers(mask)) {
      return other;
    }
    return mask.covers(other.mask) ? this : new Match(value.or(other.value), mask.or(other.mask));
  }

  /** Whether every packet of the other set is in this one. */
  public boolean contains(Match other) {
    return other.mask.covers(mask) && matches(other.value);
  }

  /** The wider set in which these bits may be anything. */
  public Match ignoring(Bits bits) {
    return mask.intersects(bits) ? new Match(value, mask.without(bits)) : this;
  }

  /** Whether the match tests this field, and not another that shares its place. */
  public boolean tests(Field field) {
    return mask.touches(field) && value.has(field);
  }

  /** The fields that the match tests, prerequisites first. */
  public List<Field> fields() {
    List<Field> fields = new ArrayList<>();
    for (long rest = mask.touched() & Fields.presentIn(value); rest != 0; rest &= rest - 1) {
      fields.add(Fields.first(rest));
    }
    return fields;
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(",").setEmptyValue("any");
    fields().forEach(field -> text.add(field + "=" + FieldText.format(field, value, mask)));
    return text.toString();
  }

  /** Collects the fields of a match, in any order. */
  public static final class Builder {
    private final Bits.Builder value;
    private final Bits.Builder mask;

    /** The {@link Fields} that were given. */
    private long given;

    private Builder(Match start) {
      value = start.value.toBuilder();
      mask = start.mask.toBuilder();
    }

    public Builder exact(Field field, long fieldValue) {
      return masked(field, 0, fieldValue, -1L, -1L);
    }

    public Builder masked(Field field, long fieldValue, long fieldMask) {
      return masked(field, 0, fieldValue, 0, fieldMask);
    }

    /** Adds a field. The upper halves count only for a wide one. */
    public Builder masked(Field field, long upper, long lower, long upperMask, long lowerMask) {
      value.set(field, upper, lower);
      mask.set(field, upperMask, lowerMask);
      given |= Fields.of(field);
      return this;
    }

    /** Adds a field with the value that it has in a packet. */
    public Builder copy(Field field, HeaderView packet) {
      return masked(field, packet.getUpper(field), packet.get(field), -1L, -1L);
    }

    /**
     * Adds a field from text: a number, or a MAC or IP address, with an optional mask or prefix
     * length after a slash.
     *
     * @throws IllegalArgumentException quoting text that is no value of the field
     */
    public Builder parse(Field field, String text) {
      FieldText.parseInto(this, field, text.strip());
      return this;
    }

    /**
     * The match.
     *
     * @throws IllegalArgumentException if a field's prerequisite is missing
     */
    public Match build() {
      Match match = buildUnchecked();
      long unfounded = given & ~Fields.presentIn(match.value);
      if (unfounded != 0) {
        Field field = Fields.first(unfounded);
        throw new IllegalArgumentException(
            "a match on " + field + " must also select " + field.layer() + " packets");
      }
      return match;
    }

    Match buildUnchecked() {
      return new Match(value.build(), mask.build());
    }
  }
}
