package org.netengine.connectivity;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.QueueLimits;
import zmq.Msg;

/**
 * What waits for one connection. JeroMQ counts messages rather than bytes, and takes none back, so
 * it gets only a window of them at a time.
 */
final class SendQueue {
  static final int WINDOW_BYTES = 256 << 10;

  final PeerIdentity peer;

  /** What tells this connection from the next one of the same identity, once it has spoken. */
  @Nullable Object connection;

  private Queue<byte[]> waiting = new ArrayDeque<>();
  private long waitingBytes;
  private boolean cutOff;

  /** Positions in the stream: the end of what JeroMQ was given, and of what it has written. */
  private long given;

  private volatile long written;

  SendQueue(PeerIdentity peer) {
    this.peer = peer;
  }

  long waitingBytes() {
    return waitingBytes;
  }

  void add(byte[] frame) {
    waiting.add(frame);
    waitingBytes += QueueLimits.cost(frame);
  }

  /** The next frame for JeroMQ, unless the window is full. */
  @Nullable Msg next() {
    if (waiting.isEmpty() || isWindowFull()) {
      return null;
    }
    byte[] frame = waiting.remove();
    waitingBytes -= QueueLimits.cost(frame);
    return track(frame);
  }

  boolean isWindowFull() {
    return given - written >= WINDOW_BYTES;
  }

  /** Counts a frame that JeroMQ is about to get. */
  Msg track(byte[] frame) {
    given += QueueLimits.cost(frame);
    return new Frame(frame, given);
  }

  void discard() {
    waiting = new ArrayDeque<>();
    waitingBytes = 0;
  }

  void cutOff() {
    cutOff = true;
  }

  /** Whether it has overflowed, and has not made room since. */
  boolean isCutOff() {
    cutOff = cutOff && isWindowFull();
    return cutOff;
  }

  /** Notes when JeroMQ's I/O thread reads it, to write it as it is or to encrypt it. */
  private final class Frame extends Msg {
    private final long end;

    Frame(byte[] bytes, long end) {
      super(bytes);
      this.end = end;
    }

    private void noteWritten() {
      if (end > written) {
        written = end;
      }
    }

    @Override
    public ByteBuffer buf() {
      noteWritten();
      return super.buf();
    }

    @Override
    public void transfer(ByteBuffer destination, int offset, int length) {
      noteWritten();
      super.transfer(destination, offset, length);
    }
  }
}
