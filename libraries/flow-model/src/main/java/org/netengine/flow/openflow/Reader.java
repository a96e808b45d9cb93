package org.netengine.flow.openflow;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Reads big-endian numbers from part of a message. Reading past its end is a length error. */
public final class Reader {
  private final byte[] bytes;
  private final int end;
  private int at;

  private Reader(byte[] bytes, int from, int end) {
    this.bytes = bytes;
    this.at = from;
    this.end = end;
  }

  public static Reader of(byte[] bytes) {
    return new Reader(bytes, 0, bytes.length);
  }

  /** Reads what follows the message's header. */
  public static Reader body(byte[] message) {
    return new Reader(message, Header.LENGTH, message.length);
  }

  public int remaining() {
    return end - at;
  }

  public boolean hasMore() {
    return at < end;
  }

  private int take(int length) {
    if (length < 0 || length > remaining()) {
      throw ErrorCode.BAD_LENGTH.because("a length in the message does not fit its size");
    }
    at += length;
    return at - length;
  }

  public Reader skip(int length) {
    take(length);
    return this;
  }

  /** A reader of the next bytes, which this one skips. */
  public Reader part(int length) {
    int start = take(length);
    return new Reader(bytes, start, start + length);
  }

  /** An unsigned number of up to eight bytes. */
  public long number(int length) {
    long value = 0;
    for (int i = take(length); i < at; i++) {
      value = value << 8 | (bytes[i] & 0xFF);
    }
    return value;
  }

  public int u8() {
    return bytes[take(1)] & 0xFF;
  }

  public int u16() {
    return u16(bytes, take(2));
  }

  public int u32() {
    return u32(bytes, take(4));
  }

  static int u16(byte[] bytes, int at) {
    return (bytes[at] & 0xFF) << 8 | (bytes[at + 1] & 0xFF);
  }

  static int u32(byte[] bytes, int at) {
    return u16(bytes, at) << 16 | u16(bytes, at + 2);
  }

  public long u64() {
    return (long) u32() << 32 | Integer.toUnsignedLong(u32());
  }

  public byte[] bytes(int length) {
    int start = take(length);
    return Arrays.copyOfRange(bytes, start, start + length);
  }

  /** What {@link Writer#block} wrote. */
  public byte[] block() {
    return bytes(u32());
  }

  public String text() {
    return new String(block(), UTF_8);
  }

  /** What {@link Writer#list} wrote. */
  public <T> List<T> list(Function<Reader, T> each) {
    List<T> items = new ArrayList<>();
    for (int left = u32(); left > 0; left--) {
      items.add(each.apply(this));
    }
    return items;
  }

  /** One whole OpenFlow message. */
  public byte[] message() {
    return bytes(new Reader(bytes, at, end).skip(2).u16());
  }

  public byte[] rest() {
    return bytes(remaining());
  }

  /** A port number, which has 16 bits in OpenFlow 1.0. */
  public int port(Version version) {
    if (version != Version.OF_10) {
      return u32();
    }
    int port = u16();
    return port > Writer.HIGHEST_PORT_10 ? port | 0xFFFF0000 : port;
  }
}
