package org.netengine.netip;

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
    int declared = (int) read(frame, 2, 2);
    int actual = frame.length - HEADER_LENGTH;
    if (declared != actual) {
      throw new MalformedMessageException(
          "the header declares " + declared + " bytes of payload, but " + actual + " follow");
    }
    return new Message(
        type,
        (int) read(frame, 4, 4),
        new ModuleId((int) read(frame, 8, 4)),
        new DatapathId(read(frame, 12, 8)),
        Arrays.copyOfRange(frame, HEADER_LENGTH, frame.length));
  }

  /** The same message under another module's id. */
  public Message under(ModuleId id) {
    return new Message(type, nxid, id, datapath, payload);
  }

  public Message withNxid(int other) {
    return new Message(type, other, module, datapath, payload);
  }

  public byte[] encode() {
    byte[] frame = new byte[HEADER_LENGTH + payload.length];
    frame[0] = VERSION;
    frame[1] = (byte) type.code();
    write(frame, 2, 2, payload.length);
    write(frame, 4, 4, nxid);
    write(frame, 8, 4, module.value());
    write(frame, 12, 8, datapath.value());
    System.arraycopy(payload, 0, frame, HEADER_LENGTH, payload.length);
    return frame;
  }

  private static long read(byte[] frame, int at, int length) {
    long value = 0;
    for (int i = at; i < at + length; i++) {
      value = value << 8 | (frame[i] & 0xFF);
    }
    return value;
  }

  private static void write(byte[] frame, int at, int length, long value) {
    for (int i = 0; i < length; i++) {
      frame[at + length - 1 - i] = (byte) (value >>> (8 * i));
    }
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
