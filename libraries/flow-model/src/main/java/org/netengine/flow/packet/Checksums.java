package org.netengine.flow.packet;

import static org.netengine.flow.packet.Bytes.u16;

import java.util.zip.CRC32C;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Layer;

/**
 * Carries the checksums over an edit. It applies the difference (RFC 1624), so it works on a
 * fragment, and a checksum that was wrong stays wrong.
 */
final class Checksums {
  private Checksums() {}

  /** Mends {@code after}, which differs from {@code before} only in the IP header or above it. */
  static void carryOver(byte[] before, byte[] after, Layout layout) {
    int ip = layout.start(Layer.IP);
    if (ip == Layout.ABSENT) {
      return;
    }
    if (!layout.isIpv6()) {
      adjust(after, ip + 10, difference(before, after, ip, ip + 20));
    }
    int transport = layout.transport();
    if (transport == Layout.ABSENT) {
      return;
    }
    int own = difference(before, after, transport, layout.end());
    int addresses =
        layout.isIpv6()
            ? difference(before, after, ip + 8, ip + (layout.isSourceRouted() ? 24 : 40))
            : difference(before, after, ip + 12, ip + 20);
    switch (layout.protocol()) {
      case IpProtocol.ICMP -> adjust(after, transport + 2, own);
      case IpProtocol.ICMPV6 -> adjust(after, transport + 2, own + addresses);
      case IpProtocol.UDP -> adjustUdp(after, transport + 6, own + addresses);
      case IpProtocol.TCP -> {
        if (transport + 18 <= layout.end()) {
          adjust(after, transport + 16, own + addresses);
        }
      }
      default -> {
        if (transport + 12 <= layout.end()) {
          int change = crc(before, transport, layout.end()) ^ crc(after, transport, layout.end());
          Bytes.write(after, transport + 8, 4, Bytes.read(after, transport + 8, 4) ^ change);
        }
      }
    }
  }

  private static int difference(byte[] before, byte[] after, int from, int to) {
    int sum = 0;
    for (int at = from; at + 1 < to; at += 2) {
      if (u16(before, at) != u16(after, at)) {
        sum += (~u16(before, at) & 0xFFFF) + u16(after, at);
      }
    }
    return sum;
  }

  private static void adjust(byte[] frame, int at, int difference) {
    if (difference != 0) {
      Bytes.write(frame, at, 2, ~fold((~u16(frame, at) & 0xFFFF) + difference));
    }
  }

  /** For UDP, 0 means that there is no checksum. */
  private static void adjustUdp(byte[] frame, int at, int difference) {
    if (u16(frame, at) != 0) {
      adjust(frame, at, difference);
      if (u16(frame, at) == 0) {
        Bytes.write(frame, at, 2, 0xFFFF);
      }
    }
  }

  private static int fold(long sum) {
    long folded = sum;
    while (folded > 0xFFFF) {
      folded = (folded & 0xFFFF) + (folded >>> 16);
    }
    return (int) folded;
  }

  /** The Internet checksum of these bytes and of a sum taken elsewhere. */
  static int internet(byte[] frame, int from, int to, int elsewhere) {
    long sum = elsewhere;
    for (int at = from; at < to; at++) {
      sum += Bytes.u8(frame, at) << ((at - from) % 2 == 0 ? 8 : 0);
    }
    return ~fold(sum) & 0xFFFF;
  }

  /** SCTP's checksum as it stands in the frame, least significant byte first. */
  static int crc(byte[] frame, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(frame, from, to - from);
    return Integer.reverseBytes((int) crc.getValue());
  }
}
