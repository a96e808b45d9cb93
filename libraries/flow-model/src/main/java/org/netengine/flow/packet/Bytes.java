package org.netengine.flow.packet;

/** Big-endian numbers in a frame. */
final class Bytes {
  private Bytes() {}

  static int u8(byte[] frame, int at) {
    return frame[at] & 0xFF;
  }

  static int u16(byte[] frame, int at) {
    return u8(frame, at) << 8 | u8(frame, at + 1);
  }

  static long read(byte[] frame, int at, int length) {
    long value = 0;
    for (int i = 0; i < length; i++) {
      value = value << 8 | u8(frame, at + i);
    }
    return value;
  }

  static void write(byte[] frame, int at, int length, long value) {
    for (int i = 0; i < length; i++) {
      frame[at + i] = (byte) (value >>> (8 * (length - 1 - i)));
    }
  }
}
