package org.netengine.state;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Reads a journal file, and tells a write that was cut short from damage. */
final class JournalReader {
  /** Takes each record. The value is empty for a removal, and valid only during the call. */
  interface Visitor {
    void visit(long key, ByteBuffer value) throws IOException;
  }

  private final FileChannel file;
  private final String name;
  private final long size;
  private ByteBuffer buffer = ByteBuffer.allocate(0);

  /** Reads no further than {@code size}. */
  JournalReader(FileChannel file, String name, long size) {
    this.file = file;
    this.name = name;
    this.size = size;
  }

  /** Visits the records that no later one undoes, and returns where the whole frames end. */
  long visitLive(Visitor visitor) throws IOException {
    LatestRecords latest = new LatestRecords();
    long end = visitAll((key, value) -> latest.add(key));
    BitSet live = latest.indexes();
    int[] index = {0};
    visitAll(
        (key, value) -> {
          if (live.get(index[0]++) && value.hasRemaining()) {
            visitor.visit(key, value);
          }
        });
    return end;
  }

  private long visitAll(Visitor visitor) throws IOException {
    checkHeader();
    long at = Format.FILE_HEADER;
    while (size - at >= Format.FRAME_HEADER) {
      ByteBuffer header = read(at, Format.FRAME_HEADER);
      int length = Format.frameLength(header, 0);
      int checksum = header.getInt(4);
      long end = at + Format.FRAME_HEADER + length;
      if (length < 0 ? isScrap(at) : end > size) {
        break;
      }
      ByteBuffer records = length < 0 ? null : read(at + Format.FRAME_HEADER, length);
      if (records == null || Format.checksum(records) != checksum) {
        if (records != null && end == size && endsUnwritten(records)) {
          break;
        }
        throw damaged(at, "a checksum is wrong");
      }
      visitRecords(records, at, visitor);
      at = end;
    }
    return at;
  }

  private void checkHeader() throws IOException {
    if (size < Format.FILE_HEADER || read(0, Format.FILE_HEADER).getLong() != Format.MAGIC) {
      throw damaged(0, "it does not start as a journal does");
    }
    int version = buffer.getInt();
    if (version != Format.VERSION) {
      throw new IOException(
          "%s has format version %s, and this release reads version %d. Use a later release, or another state folder"
              .formatted(name, Integer.toUnsignedString(version), Format.VERSION));
    }
  }

  /** Whether what starts here holds no frame, neither one with a damaged header nor a later one. */
  private boolean isScrap(long at) throws IOException {
    if (size - at > Format.FRAME_HEADER + Format.MAX_FRAME) {
      return false;
    }
    ByteBuffer rest = read(at, (int) (size - at));
    int length = rest.limit() - Format.FRAME_HEADER;
    boolean damagedHeader =
        length > 0
            && (rest.getInt(0) == length
                || rest.getInt(4) == Format.checksum(rest.slice(Format.FRAME_HEADER, length)));
    return !damagedHeader
        && IntStream.rangeClosed(1, length).allMatch(i -> Format.frameLength(rest, i) < 0);
  }

  /** After a power cut a file can be longer than what reached the disk, with zeros for the rest. */
  private boolean endsUnwritten(ByteBuffer records) {
    int inLastSector = (int) ((size - 1) % 512) + 1;
    int zeros = Math.max(inLastSector, 64);
    return zeros <= records.limit()
        && records.slice(records.limit() - zeros, zeros).equals(ByteBuffer.allocate(zeros));
  }

  private void visitRecords(ByteBuffer records, long at, Visitor visitor) throws IOException {
    while (records.hasRemaining()) {
      int length =
          records.remaining() < Format.RECORD_HEADER ? -1 : records.getInt(records.position() + 8);
      int start = records.position() + Format.RECORD_HEADER;
      if (length < 0 || length > records.limit() - start || length > Format.MAX_VALUE) {
        throw damaged(at, "a record does not fit its frame");
      }
      visitor.visit(records.getLong(), records.slice(start, length));
      records.position(start + length);
    }
  }

  private ByteBuffer read(long at, int length) throws IOException {
    buffer =
        buffer.capacity() < length ? ByteBuffer.allocate(length) : buffer.clear().limit(length);
    while (buffer.hasRemaining()) {
      if (file.read(buffer, at + buffer.position()) < 0) {
        throw damaged(at, "it became shorter while it was read");
      }
    }
    return buffer.flip();
  }

  private IOException damaged(long at, String cause) {
    return new IOException(
        "%s is damaged at byte %d: %s. It was left as it is. Restore it from a copy, or move it away to start without it"
            .formatted(name, at, cause));
  }
}
