package org.netengine.state;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32C;

/**
 * The layout of a journal file. All numbers are big-endian, and checksums are CRC-32C.
 *
 * <pre>
 * file   = "NETENGJ\n", version u32, frame*
 * frame  = length u32, checksum of the records u32, checksum of these eight bytes u32, record+
 * record = key i64, length u32, value      (no value: the key is removed)
 * </pre>
 */
final class Format {
  static final int VERSION = 1;
  static final int FILE_HEADER = 12;
  static final int FRAME_HEADER = 12;
  static final int RECORD_HEADER = 12;
  static final int MAX_VALUE = 8 << 20;

  /** A frame ends with the record that takes it to this size. */
  static final int FULL_FRAME = 1 << 20;

  static final int MAX_FRAME = FULL_FRAME + RECORD_HEADER + MAX_VALUE;
  static final long MAGIC =
      ByteBuffer.wrap("NETENGJ\n".getBytes(StandardCharsets.US_ASCII)).getLong();

  private Format() {}

  static ByteBuffer fileHeader() {
    return ByteBuffer.allocate(FILE_HEADER).putLong(MAGIC).putInt(VERSION).flip();
  }

  static int checksum(ByteBuffer bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes.duplicate());
    return (int) checksum.getValue();
  }

  /** Appends the records as one frame. */
  static void writeFrame(ByteBuffer records, FileChannel file) throws IOException {
    ByteBuffer header =
        ByteBuffer.allocate(FRAME_HEADER).putInt(records.remaining()).putInt(checksum(records));
    write(header.putInt(checksum(header.slice(0, 8))).flip(), file);
    write(records.duplicate(), file);
  }

  static void write(ByteBuffer bytes, FileChannel file) throws IOException {
    while (bytes.hasRemaining()) {
      file.write(bytes);
    }
  }

  /** The length that a frame header at this index declares, or -1 if it is no frame header. */
  static int frameLength(ByteBuffer bytes, int at) {
    int length = bytes.getInt(at);
    boolean plausible = length >= RECORD_HEADER && length <= MAX_FRAME;
    return plausible && bytes.getInt(at + 8) == checksum(bytes.slice(at, 8)) ? length : -1;
  }
}
