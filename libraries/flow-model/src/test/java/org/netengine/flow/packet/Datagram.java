package org.netengine.flow.packet;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.IpProtocol;

/** Builds IP packets and sums them from scratch, with none of the code under test. */
record Datagram(Envelope envelope, int protocol) {
  /** What comes before the transport header. */
  enum Envelope {
    IPV4(""),
    IPV4_OPTIONS("9404000001010100"),
    IPV6(""),
    /** Hop-by-hop options, an authentication header and destination options. */
    IPV6_EXTENSIONS("3300010400000000" + "3c0200000000010000000001aabbccdd" + "ff00010400000000"),
    /** A routing header with one segment left, which is the final destination. */
    IPV6_ROUTED("ff02000100000000" + "20010db8000000000000000000000099");

    private final String extra;

    Envelope(String extra) {
      this.extra = extra;
    }
  }

  static final int IP = 14;

  boolean isIpv6() {
    return envelope.name().startsWith("IPV6");
  }

  int transport() {
    return IP + (isIpv6() ? 40 : 20) + envelope.extra.length() / 2;
  }

  int checksumAt() {
    return transport()
        + switch (protocol) {
          case IpProtocol.TCP -> 16;
          case IpProtocol.UDP -> 6;
          case IpProtocol.SCTP -> 8;
          default -> 2;
        };
  }

  /** A valid frame around this transport header and payload. */
  byte[] frame(byte[] segment) {
    byte[] extra =
        HexFormat.of().parseHex(envelope.extra.replace("ff", "%02x".formatted(protocol)));
    ByteBuffer frame = ByteBuffer.allocate(transport() + segment.length).position(12);
    if (isIpv6()) {
      int next = envelope == Envelope.IPV6 ? protocol : envelope == Envelope.IPV6_ROUTED ? 43 : 0;
      frame.putShort((short) EtherType.IPV6).putInt(6 << 28);
      frame.putShort((short) (extra.length + segment.length)).put((byte) next).put((byte) 64);
      frame.putLong(-1).putLong(1).putLong(-2).putLong(2);
    } else {
      frame.putShort((short) EtherType.IPV4).put((byte) (0x45 + extra.length / 4)).put((byte) 0);
      frame.putShort((short) (frame.capacity() - IP)).putInt(0).put((byte) 64).put((byte) protocol);
      frame.putShort((short) 0).putInt(0x0A000001).putInt(0x0A000002);
    }
    return summed(frame.put(extra).put(segment).array());
  }

  /** A copy of the frame with every checksum computed anew. */
  byte[] summed(byte[] original) {
    byte[] bytes = original.clone();
    ByteBuffer frame = ByteBuffer.wrap(bytes);
    if (!isIpv6()) {
      frame.putShort(IP + 10, (short) 0).putShort(IP + 10, complement(sum(bytes, IP, transport())));
    }
    if (protocol == IpProtocol.SCTP) {
      CRC32C crc = new CRC32C();
      crc.update(frame.putInt(checksumAt(), 0).array(), transport(), bytes.length - transport());
      return frame.putInt(checksumAt(), Integer.reverseBytes((int) crc.getValue())).array();
    }
    frame.putShort(checksumAt(), (short) 0);
    short checksum = complement(pseudoHeader(bytes) + sum(bytes, transport(), bytes.length));
    return frame
        .putShort(checksumAt(), checksum == 0 && protocol == IpProtocol.UDP ? -1 : checksum)
        .array();
  }

  private int pseudoHeader(byte[] frame) {
    int addresses =
        switch (envelope) {
          case IPV4, IPV4_OPTIONS -> sum(frame, IP + 12, IP + 20);
          case IPV6, IPV6_EXTENSIONS -> sum(frame, IP + 8, IP + 40);
          case IPV6_ROUTED ->
              sum(frame, IP + 8, IP + 24) + sum(frame, transport() - 16, transport());
        };
    return protocol == IpProtocol.ICMP ? 0 : addresses + protocol + frame.length - transport();
  }

  private static int sum(byte[] bytes, int from, int to) {
    return IntStream.range(from, to).map(at -> (bytes[at] & 0xFF) << (at % 2 == 0 ? 8 : 0)).sum();
  }

  private static short complement(int sum) {
    return sum > 0xFFFF ? complement((sum & 0xFFFF) + (sum >>> 16)) : (short) ~sum;
  }
}
