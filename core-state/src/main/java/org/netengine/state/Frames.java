package org.netengine.state;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;

/** Records on their way to a file, gathered into frames. */
final class Frames {
  private final List<ByteBuffer> full = new ArrayList<>();
  private ByteBuffer current = ByteBuffer.allocate(0);
  private long size;

  void add(long key, ByteBuffer value) {
    int length = Format.RECORD_HEADER + value.remaining();
    if (current.remaining() < length) {
      int capacity =
          Math.max(
              current.position() + length,
              Math.min(Format.FULL_FRAME + 4096, 4 * current.capacity() + 4096));
      current = ByteBuffer.allocate(capacity).put(current.flip());
    }
    current.putLong(key).putInt(value.remaining()).put(value);
    size += length;
    if (current.position() >= Format.FULL_FRAME) {
      full.add(current.flip());
      current = ByteBuffer.allocate(Format.FULL_FRAME + 4096);
    }
  }

  long size() {
    return size;
  }

  void writeTo(FileChannel file) throws IOException {
    for (ByteBuffer frame : full) {
      Format.writeFrame(frame, file);
    }
    if (current.position() > 0) {
      Format.writeFrame(current.slice(0, current.position()), file);
    }
  }
}
