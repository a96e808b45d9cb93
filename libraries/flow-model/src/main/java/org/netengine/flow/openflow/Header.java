package org.netengine.flow.openflow;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;

/** The first eight bytes of every OpenFlow message, read without parsing the rest. */
public final class Header {
  public static final int LENGTH = 8;

  /** The length field has 16 bits. */
  public static final int MAX_MESSAGE = 0xFFFF;

  private static final int MORE_PARTS = 1;

  private Header() {}

  /**
   * Whether the bytes are one whole message of a known version. The rest of this class needs it.
   */
  public static boolean isWellFormed(byte[] message) {
    return message.length >= LENGTH
        && Version.ofWire(message[0]) != null
        && Reader.u16(message, 2) == message.length;
  }

  public static Version version(byte[] message) {
    return Objects.requireNonNull(Version.ofWire(message[0]), "unknown OpenFlow version");
  }

  public static int xid(byte[] message) {
    return Reader.u32(message, 4);
  }

  /** A copy of the message under another XID. */
  public static byte[] withXid(byte[] message, int xid) {
    return ByteBuffer.wrap(message.clone()).putInt(4, xid).array();
  }

  /** Whether this is a multipart request or reply that more parts will follow. */
  public static boolean hasMoreParts(byte[] message) {
    Kind kind = Kind.of(message);
    return (kind == Kind.MULTIPART_REQUEST || kind == Kind.MULTIPART_REPLY)
        && message.length >= LENGTH + 4
        && (message[LENGTH + 3] & MORE_PARTS) != 0;
  }

  /** A message with this body. */
  public static byte[] message(Version version, Kind kind, int xid, byte... body) {
    return ByteBuffer.allocate(LENGTH + body.length)
        .put((byte) version.wire())
        .put((byte) kind.code(version))
        .putShort((short) (LENGTH + body.length))
        .putInt(xid)
        .put(body)
        .array();
  }

  /** Everything after the header. */
  public static byte[] body(byte[] message) {
    return Arrays.copyOfRange(message, LENGTH, message.length);
  }
}
