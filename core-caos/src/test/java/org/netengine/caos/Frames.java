package org.netengine.caos;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** Frames that {@link Packets} does not make. */
final class Frames {
  private static final int IP = 14;

  private Frames() {}

  /** The frame of a packet that is written as a match for {@code ovs-ofctl}. */
  static byte[] of(String headers) {
    return Packets.of(
            FlowSyntax.match("dl_src=02:00:00:00:00:01,dl_dst=02:00:00:00:00:02," + headers)
                .value(),
            new byte[32])
        .bytes();
  }

  /** An untagged IPv4 frame as the first fragment of its packet. */
  static byte[] firstFragment(byte[] frame) {
    return withIpWord(frame, 6, 0x2000);
  }

  /**
   * Likewise as a later one. Its payload is eight zeros, as Open vSwitch 3.1 would mend a checksum
   * in any other.
   */
  static byte[] laterFragment(byte[] frame) {
    byte[] cut = Arrays.copyOf(Arrays.copyOf(frame, IP + 20), IP + 28);
    return withIpWord(withIpWord(cut, 2, 28), 6, 8);
  }

  static byte[] withTtl(byte[] frame, int ttl) {
    return withIpWord(frame, 8, ttl << 8 | (frame[IP + 9] & 0xFF));
  }

  private static byte[] withIpWord(byte[] frame, int offset, int word) {
    ByteBuffer changed =
        ByteBuffer.wrap(frame.clone()).putChar(IP + offset, (char) word).putChar(IP + 10, (char) 0);
    int sum = IntStream.range(0, 10).map(i -> changed.getChar(IP + 2 * i)).sum();
    return changed.putChar(IP + 10, (char) ~(sum % 0xFFFF)).array();
  }

  /** The frame under a further, outer tag. */
  static byte[] tagged(int type, int id, byte[] frame) {
    return ByteBuffer.allocate(frame.length + 4)
        .put(frame, 0, 12)
        .putChar((char) type)
        .putChar((char) id)
        .put(frame, 12, frame.length - 12)
        .array();
  }

  static byte[] labelled(byte[] frame) {
    return new Packet(frame, 1).rewritten(Rewrite.NONE.then(new Edit.Push(EtherType.MPLS))).bytes();
  }
}
