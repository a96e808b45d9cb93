package org.netengine.netip;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One NetIDE message.
 *
 * @param nxid the transaction it belongs to, or 0 for none
 * @param payload shared rather than copied, so nobody may change it
 */
@SuppressWarnings("ArrayRecordComponent") // A copy for each message would be felt.
public record Message(
    MessageType type, int nxid, ModuleId module, DatapathId datapath, byte[] payload) {
  public static final int HEADER_LENGTH = 20;

  /** The header's length field has 16 bits. */
  public static final int MAX_PAYLOAD = 0xFFFF;

  private static final int VERSION = 5;
  private static final int OLDEST_VERSION = 2;

  public Message {
    if (payload.length > MAX_PAYLOAD) {
      throw new IllegalArgumentException(
          "a payload of " + payload.length + " bytes is over the limit of " + MAX_PAYLOAD);
    }
  }

  /** Reads one whole ZeroMQ frame. */
  public static Message decode(byte[] frame) throws MalformedMessageException {
    if (frame.length < HEADER_LENGTH) {
      throw new MalformedMessageException(frame.length + " bytes are too few for a header");
    }
    int version = frame[0] & 0xFF;
    if (version < OLDEST_VERSION || version > VERSION) {
      throw new MalformedMessageException("unknown protocol version " + version);
    }
    MessageType type = MessageType.ofCode(frame[1]);
    if (type == null) {
      throw new MalformedMessageException("unknown message type " + (frame[1] & 0xFF));
    }
    ByteBuffer header = ByteBuffer.wrap(frame);
    int declared = header.getChar(2);
    int actual = frame.length - HEADER_LENGTH;
    if (declared != actual) {
      throw new MalformedMessageException(
          "the header declares " + declared + " bytes of payload, but " + actual + " follow");
    }
    return new Message(
        type,
        header.getInt(4),
        new ModuleId(header.getInt(8)),
        new DatapathId(header.getLong(12)),
        Arrays.copyOfRange(frame, HEADER_LENGTH, frame.length));
  }

  public byte[] encode() {
    return ByteBuffer.allocate(HEADER_LENGTH + payload.length)
        .put((byte) VERSION)
        .put((byte) type.code())
        .putShort((short) payload.length)
        .putInt(nxid)
        .putInt(module.value())
        .putLong(datapath.value())
        .put(payload)
        .array();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Message that && Arrays.equals(encode(), that.encode());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(encode());
  }

  @Override
  public String toString() {
    return "%s nxid=%s module=%s switch=%s, %d bytes"
        .formatted(type, Integer.toUnsignedString(nxid), module, datapath, payload.length);
  }
}
