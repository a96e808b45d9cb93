package org.netengine.flow.openflow;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.Consumer;
import org.netengine.flow.action.Port;

/** Writes big-endian numbers into a message that grows as needed. */
public final class Writer {
  static final int HIGHEST_PORT_10 = 0xFF00;

  private byte[] bytes = new byte[160];
  private int size;

  /** Starts a message, to be ended with {@link #finish}. */
  public static Writer message(Version version, Kind kind, int xid) {
    return new Writer().u8(version.wire()).u8(kind.code(version)).u16(0).u32(xid);
  }

  public int size() {
    return size;
  }

  public Writer pad(int length) {
    size += length;
    if (size > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size, 2 * bytes.length));
    }
    return this;
  }

  /** Pads what was written since {@code start} to a multiple of eight bytes. */
  public Writer align(int start) {
    return pad((start - size) & 7);
  }

  /** The lowest bytes of a number. */
  public Writer number(int length, long value) {
    pad(length);
    for (int i = 0; i < length; i++) {
      bytes[size - 1 - i] = (byte) (value >>> (8 * i));
    }
    return this;
  }

  public Writer u8(long value) {
    pad(1);
    bytes[size - 1] = (byte) value;
    return this;
  }

  public Writer u16(long value) {
    pad(2);
    bytes[size - 2] = (byte) (value >> 8);
    bytes[size - 1] = (byte) value;
    return this;
  }

  public Writer u32(long value) {
    pad(4);
    bytes[size - 4] = (byte) (value >> 24);
    bytes[size - 3] = (byte) (value >> 16);
    bytes[size - 2] = (byte) (value >> 8);
    bytes[size - 1] = (byte) value;
    return this;
  }

  public Writer u64(long value) {
    return u32(value >> 32).u32(value);
  }

  public Writer bytes(byte[] more) {
    pad(more.length);
    System.arraycopy(more, 0, bytes, size - more.length, more.length);
    return this;
  }

  /** Bytes after their length, in 32 bits. */
  public Writer block(byte[] content) {
    return u32(content.length).bytes(content);
  }

  /** A {@link #block} of UTF-8. */
  public Writer text(String text) {
    return block(text.getBytes(UTF_8));
  }

  /** The number of items in 32 bits, and then what the task writes for each. */
  public <T> Writer list(Collection<T> items, Consumer<T> each) {
    u32(items.size());
    items.forEach(each);
    return this;
  }

  /** A port number, which has 16 bits in OpenFlow 1.0. */
  public Writer port(Version version, int port) {
    if (!hasPort(version, port)) {
      throw ErrorCode.BAD_OUT_PORT.because("OpenFlow 1.0 has no port " + Port.name(port));
    }
    return version == Version.OF_10 ? u16(port) : u32(port);
  }

  static boolean hasPort(Version version, int port) {
    return version != Version.OF_10
        || !Port.isPhysical(port)
        || Integer.compareUnsigned(port, HIGHEST_PORT_10) <= 0;
  }

  /** Fills the 16-bit length field at {@code at} with the number of bytes since {@code start}. */
  public Writer setLength(int at, int start) {
    int length = size - start;
    if (length > Header.MAX_MESSAGE) {
      throw ErrorCode.BAD_LENGTH.because(length + " bytes do not fit into one OpenFlow message");
    }
    bytes[at] = (byte) (length >> 8);
    bytes[at + 1] = (byte) length;
    return this;
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  /** The whole message, with its length filled in. */
  public byte[] finish() {
    return setLength(2, 0).toBytes();
  }
}
