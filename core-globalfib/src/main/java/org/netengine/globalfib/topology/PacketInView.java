package org.netengine.globalfib.topology;

import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Version;

/**
 * The few things about a PACKET_IN that discovery needs, read in place. One instance serves every
 * packet, since decoding each a second time would slow the loop.
 */
final class PacketInView {
  private static final int ETHERNET_LENGTH = 14;
  private static final int FRAME_AT_10 = 18;
  private static final int MATCH_AT = 24;
  private static final int OXM_IN_PORT = 0x80000004;

  private byte[] message = {};
  private int frame;
  private int port;

  /** Turns to a PACKET_IN, and says whether it holds a port and an Ethernet header. */
  boolean read(byte[] packetIn) {
    message = packetIn;
    port = 0;
    if (message.length < FRAME_AT_10 + ETHERNET_LENGTH) {
      return false;
    }
    if (Header.version(message) == Version.OF_10) {
      port = (int) number(14, 2);
      frame = FRAME_AT_10;
      return true;
    }
    int matchEnd = MATCH_AT + (int) number(MATCH_AT + 2, 2);
    frame = ((matchEnd + 7) & ~7) + 2;
    if (!holds(ETHERNET_LENGTH)) {
      return false;
    }
    for (int at = MATCH_AT + 4; at < matchEnd && port == 0; at += 4 + (message[at + 3] & 0xFF)) {
      port = (int) number(at, 4) == OXM_IN_PORT ? (int) number(at + 4, 4) : 0;
    }
    return port != 0;
  }

  int port() {
    return port;
  }

  long source() {
    return field(6, 6);
  }

  int type() {
    return (int) field(12, 2);
  }

  /** Whether the frame has this many bytes. */
  boolean holds(int length) {
    return frame + length <= message.length;
  }

  /** Bytes of the frame, which must {@link #holds hold} them. */
  long field(int offset, int length) {
    return number(frame + offset, length);
  }

  private long number(int at, int length) {
    long value = 0;
    for (int i = at; i < at + length; i++) {
      value = value << 8 | (message[i] & 0xFF);
    }
    return value;
  }
}
