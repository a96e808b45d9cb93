package org.netengine.netip;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Locale;

/** The 64-bit id of a switch. It sorts as an unsigned number. */
public record DatapathId(long value) implements Comparable<DatapathId> {
  /** Fills the header of a message that concerns no switch. */
  public static final DatapathId NONE = new DatapathId(0);

  /**
   * Reads {@code 42}, {@code 0x2a} or {@code 00:00:00:00:00:00:00:2a}.
   *
   * @throws IllegalArgumentException if the text is none of these
   */
  public static DatapathId parse(String text) {
    String id = text.strip().toLowerCase(Locale.ROOT);
    if (id.matches("\\p{XDigit}{2}(:\\p{XDigit}{2}){7}")) {
      return new DatapathId(Long.parseUnsignedLong(id.replace(":", ""), 16));
    }
    if (id.matches("0x\\p{XDigit}{1,16}")) {
      return new DatapathId(Long.parseUnsignedLong(id.substring(2), 16));
    }
    if (id.matches("\\d{1,20}") && new BigInteger(id).bitLength() <= Long.SIZE) {
      return new DatapathId(Long.parseUnsignedLong(id));
    }
    throw new IllegalArgumentException(
        "'" + text + "' is no datapath id: write it as 42, 0x2a or 00:00:00:00:00:00:00:2a");
  }

  @Override
  public int compareTo(DatapathId other) {
    return Long.compareUnsigned(value, other.value);
  }

  @Override
  public String toString() {
    return HexFormat.ofDelimiter(":").formatHex(ByteBuffer.allocate(8).putLong(value).array());
  }
}
