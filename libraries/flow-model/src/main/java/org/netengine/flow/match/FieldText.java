package org.netengine.flow.match;

import com.google.common.net.InetAddresses;
import java.math.BigInteger;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** The values of fields as people write them. */
public final class FieldText {
  private static final int MAC_WIDTH = 48;

  private FieldText() {}

  static Field parseName(String name) {
    return Field.ALL.stream()
        .filter(field -> field.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(() -> new IllegalArgumentException("'" + name + "' is no header field"));
  }

  static void parseInto(Match.Builder match, Field field, String text) {
    String[] parts = text.split("/", 2);
    BigInteger value = parseValue(field, parts[0]);
    BigInteger mask = parts.length == 1 ? BigInteger.valueOf(-1) : parseMask(field, parts[1]);
    match.masked(field, upper(value), value.longValue(), upper(mask), mask.longValue());
  }

  private static long upper(BigInteger number) {
    return number.shiftRight(Long.SIZE).longValue();
  }

  private static BigInteger parseMask(Field field, String text) {
    if (!isIpAddress(field) || !text.matches("\\d{1,9}")) {
      return parseValue(field, text);
    }
    int length = Integer.parseInt(text);
    if (length > field.width()) {
      throw new IllegalArgumentException(
          "a prefix of " + length + " bits is longer than the address's " + field.width());
    }
    return prefixMask(field, length);
  }

  private static BigInteger prefixMask(Field field, int length) {
    return BigInteger.ONE
        .shiftLeft(length)
        .subtract(BigInteger.ONE)
        .shiftLeft(field.width() - length);
  }

  /**
   * Reads one value of a field, with no mask.
   *
   * @throws IllegalArgumentException quoting text that is none
   */
  public static BigInteger parseValue(Field field, String text) {
    if (isIpAddress(field)) {
      return parseIpAddress(field, text);
    }
    if (field.width() == MAC_WIDTH) {
      if (!text.matches("\\p{XDigit}{2}([:-]\\p{XDigit}{2}){5}")) {
        throw new IllegalArgumentException("'" + text + "' is no MAC address");
      }
      return new BigInteger(text.replaceAll("[:-]", ""), 16);
    }
    boolean hexadecimal = text.matches("0[xX]\\p{XDigit}{1,32}");
    if (hexadecimal || text.matches("\\d{1,32}")) {
      BigInteger number =
          hexadecimal ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
      if (number.bitLength() <= field.width()) {
        return number;
      }
    }
    throw new IllegalArgumentException(
        "'" + text + "' is no number from 0 to " + Long.toUnsignedString(field.allBits()));
  }

  private static BigInteger parseIpAddress(Field field, String text) {
    if (text.contains("%")
        || text.contains(":") != field.isWide()
        || !InetAddresses.isInetAddress(text)) {
      throw new IllegalArgumentException(
          "'" + text + "' is no " + (field.isWide() ? "IPv6" : "IPv4") + " address");
    }
    byte[] bytes = InetAddresses.forString(text).getAddress();
    BigInteger address = new BigInteger(1, bytes);
    // Java shortens ::ffff:a.b.c.d to its IPv4 address.
    boolean shortened = field.isWide() && bytes.length == 4;
    return shortened ? address.or(BigInteger.valueOf(0xFFFFL << 32)) : address;
  }

  private static boolean isIpAddress(Field field) {
    return switch (field) {
      case IPV4_SRC, IPV4_DST, ARP_SPA, ARP_TPA -> true;
      default -> field.isWide();
    };
  }

  static String format(Field field, Bits value, Bits mask) {
    String text = format(field, value.getUpper(field), value.get(field));
    if (mask.fills(field)) {
      return text;
    }
    long upper = mask.getUpper(field);
    long lower = mask.get(field);
    int length = Long.bitCount(upper) + Long.bitCount(lower);
    BigInteger prefix = prefixMask(field, length);
    if (isIpAddress(field) && upper(prefix) == upper && prefix.longValue() == lower) {
      return text + "/" + length;
    }
    return text + "/" + format(field, upper, lower);
  }

  /** A value in its field's usual notation. The upper half counts only for a wide field. */
  public static String format(Field field, long upper, long lower) {
    byte[] bytes = ByteBuffer.allocate(16).putLong(upper).putLong(lower).array();
    if (field.isWide()) {
      return InetAddresses.toAddrString(ipv6(bytes));
    }
    if (isIpAddress(field)) {
      return InetAddresses.toAddrString(InetAddresses.fromInteger((int) lower));
    }
    if (field.width() == MAC_WIDTH) {
      return HexFormat.ofDelimiter(":").formatHex(bytes, 10, 16);
    }
    return switch (field) {
      case ETH_TYPE, VLAN_VID -> "0x%04x".formatted(lower);
      case METADATA, TUNNEL_ID -> "0x%x".formatted(lower);
      default -> Long.toString(lower);
    };
  }

  private static InetAddress ipv6(byte[] bytes) {
    try {
      return Inet6Address.getByAddress(null, bytes, -1);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("16 bytes are always an address", e);
    }
  }
}
