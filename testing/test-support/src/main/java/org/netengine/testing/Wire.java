package org.netengine.testing;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** The far end of a dummy port. One thread may read while another writes. */
public final class Wire {
  private final SocketChannel channel;
  private long framesRead;

  Wire(Path socket) {
    try {
      channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  long framesRead() {
    return framesRead;
  }

  /** Waits for the next frame that leaves the port. */
  public byte[] read() {
    framesRead++;
    return read(ByteBuffer.wrap(read(Character.BYTES)).getChar());
  }

  private byte[] read(int length) {
    byte[] bytes = new byte[length];
    try {
      for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
        if (channel.read(rest) < 0) {
          throw new EOFException("the port is gone");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }

  /** Makes a frame arrive at the port. */
  public void write(byte[] frame) {
    try {
      channel.write(
          ByteBuffer.allocate(Character.BYTES + frame.length)
              .putChar((char) frame.length)
              .put(frame)
              .flip());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
