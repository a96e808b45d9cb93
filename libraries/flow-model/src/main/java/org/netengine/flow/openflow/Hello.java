package org.netengine.flow.openflow;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The choice of an OpenFlow version, by the rules of section 6.3.1 of its version 1.3. */
public final class Hello {
  public static final String SUPPORTED = "only OpenFlow 1.0, 1.3 and 1.4 are supported";

  private static final Version NEWEST = Version.OF_14;
  private static final short VERSION_BITMAP = 1;
  private static final int ELEMENT_HEADER = 4;

  private Hello() {}

  public static byte[] offering(Set<Version> versions) {
    int bitmap = versions.stream().mapToInt(version -> 1 << version.wire()).sum();
    byte[] element =
        ByteBuffer.allocate(8).putShort(VERSION_BITMAP).putShort((short) 8).putInt(bitmap).array();
    return Header.message(Collections.max(versions), Kind.HELLO, 0, element);
  }

  /** The newest version that both sides speak. */
  public static Optional<Version> agree(byte[] theirs) {
    return offeredIn(theirs).stream().max(Comparator.naturalOrder());
  }

  /** The versions that the other side surely speaks, and that the engine does too. */
  public static Set<Version> offeredIn(byte[] theirs) {
    int offered = bitmap(theirs).orElse(1 << Math.min(theirs[0] & 0xFF, NEWEST.wire()));
    return Stream.of(Version.values())
        .filter(version -> (offered & (1 << version.wire())) != 0)
        .collect(Collectors.toSet());
  }

  private static OptionalInt bitmap(byte[] hello) {
    ByteBuffer bytes = ByteBuffer.wrap(hello);
    int at = Header.LENGTH;
    while (at + ELEMENT_HEADER + 4 <= hello.length) {
      int length = bytes.getChar(at + 2);
      if (bytes.getShort(at) == VERSION_BITMAP && length >= ELEMENT_HEADER + 4) {
        return OptionalInt.of(bytes.getInt(at + ELEMENT_HEADER));
      }
      // Elements are padded to eight bytes.
      at += Math.max(8, (length + 7) & ~7);
    }
    return OptionalInt.empty();
  }

  /** The HELLO_FAILED error, in the switch's own version so that it can log the reason. */
  public static byte[] refusal(byte[] theirs) {
    byte[] text = SUPPORTED.getBytes(US_ASCII);
    byte[] body = ByteBuffer.allocate(4 + text.length).putInt(0).put(text).array();
    byte[] error = Header.message(NEWEST, Kind.ERROR, Header.xid(theirs), body);
    error[0] = theirs[0];
    return error;
  }
}
