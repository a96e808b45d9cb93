package org.netengine.testing;

import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Copies of a frame that end in a number, from port 1 of a bridge to port 2. It takes over both
 * wires.
 */
public final class NumberedFrames {
  /** A dummy port drops what is past a queue of 100. */
  private static final int MAX_IN_FLIGHT = 90;

  private final Sequence sequence = new Sequence();
  private final List<byte[]> others = new CopyOnWriteArrayList<>();
  private final Wire in;
  private final byte[] template;

  public NumberedFrames(Bridge bridge, byte[] template) {
    in = bridge.wire(1);
    this.template = template;
    Wire out = bridge.wire(2);
    Tunnel.untilClosed(
        () -> {
          try {
            while (true) {
              take(out.read());
            }
          } catch (UncheckedIOException e) {
            throw e.getCause();
          }
        });
  }

  private void take(byte[] frame) {
    int numberAt = template.length - Integer.BYTES;
    if (frame.length == template.length
        && Arrays.equals(frame, 0, numberAt, template, 0, numberAt)) {
      sequence.arrived(ByteBuffer.wrap(frame).getInt(numberAt));
    } else if (!Bridge.isProbe(frame)) {
      others.add(frame);
    }
  }

  public void send() {
    in.write(
        ByteBuffer.wrap(template.clone())
            .putInt(template.length - Integer.BYTES, sequence.next())
            .array());
  }

  /** Sends one, unless so many are on their way that the bridge's port could drop some. */
  public void sendIfRoom() {
    if (sequence.inFlight() < MAX_IN_FLIGHT) {
      send();
    }
  }

  public Sequence sequence() {
    return sequence;
  }

  /** The other frames that have left by port 2. */
  public List<byte[]> others() {
    return others;
  }
}
