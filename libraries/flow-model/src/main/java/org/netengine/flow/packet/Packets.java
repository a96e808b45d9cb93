package org.netengine.flow.packet;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/** Makes packets with given headers and valid checksums. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is allocated whole.
public final class Packets {
  private static final int TTL = 64;

  private Packets() {}

  /**
   * The packet described as a match, such as {@code
   * in_port=1,eth_type=0x800,ip_proto=6,tcp_dst=22}. Fields that it leaves out are 0.
   */
  public static Packet parse(String headers) {
    return of(Match.parse(headers).value(), new byte[0]);
  }

  /** The packet with these headers, and this payload after the last of them. */
  public static Packet of(Bits headers, byte[] payload) {
    ByteBuffer frame = ByteBuffer.allocate(128 + payload.length).position(Layout.ADDRESSES_LENGTH);
    if (Layer.VLAN.isIn(headers)) {
      frame.putInt(EtherType.VLAN << 16);
    }
    frame.putShort((short) headers.get(Field.ETH_TYPE));
    if (Layer.IP.isIn(headers)) {
      putIp(frame, headers, transport(headers, payload));
    } else {
      if (Layer.ARP.isIn(headers)) {
        frame.putShort((short) 1).putShort((short) EtherType.IPV4).put((byte) 6).put((byte) 4);
        frame.put(new byte[22]);
      } else if (Layer.MPLS.isIn(headers)) {
        frame.putInt(TTL);
      }
      frame.put(payload);
    }
    byte[] blank = Arrays.copyOf(frame.array(), frame.position());
    List<Edit.SetField> values =
        Field.ALL.stream()
            .filter(headers::has)
            .map(it -> Edit.SetField.copying(it, headers))
            .toList();
    return new Packet(
        FrameEditor.edit(blank, values).frame(),
        (int) headers.get(Field.IN_PORT),
        headers.get(Field.TUNNEL_ID));
  }

  private static void putIp(ByteBuffer frame, Bits headers, byte[] transport) {
    int start = frame.position();
    byte protocol = (byte) headers.get(Field.IP_PROTO);
    if (Layer.IPV6.isIn(headers)) {
      frame.putInt(6 << 28).putShort((short) transport.length).put(protocol).put((byte) TTL);
      frame.put(new byte[32]);
    } else {
      frame.putInt(0x45 << 24 | (20 + transport.length)).putInt(0).put((byte) TTL).put(protocol);
      frame.put(new byte[10]);
      frame.putShort(start + 10, (short) Checksums.internet(frame.array(), start, start + 20, 0));
    }
    frame.put(transport);
  }

  /** The transport header with its fields at 0, summed as if the IP addresses were 0 too. */
  private static byte[] transport(Bits headers, byte[] payload) {
    if (Layer.SCTP.isIn(headers)) {
      ByteBuffer sctp = withHeader(12, payload);
      return sctp.putInt(8, Checksums.crc(sctp.array(), 0, sctp.capacity())).array();
    }
    if (Layer.TCP.isIn(headers)) {
      int synWithoutOptions = 0x5002;
      return summed(
          withHeader(20, payload).putInt(12, synWithoutOptions << 16 | 0xFFFF), 16, headers);
    }
    if (Layer.UDP.isIn(headers)) {
      return summed(withHeader(8, payload).putShort(4, (short) (8 + payload.length)), 6, headers);
    }
    if (Layer.NEIGHBOR_DISCOVERY.isIn(headers)) {
      int linkAddressOption = Layer.NEIGHBOR_SOLICITATION.isIn(headers) ? 0x0101 : 0x0201;
      return summed(
          withHeader(32, new byte[0]).putShort(24, (short) linkAddressOption), 2, headers);
    }
    boolean icmp = Layer.ICMPV4.isIn(headers) || Layer.ICMPV6.isIn(headers);
    return icmp ? summed(withHeader(8, payload), 2, headers) : payload;
  }

  private static ByteBuffer withHeader(int length, byte[] payload) {
    return ByteBuffer.allocate(length + payload.length).put(length, payload);
  }

  private static byte[] summed(ByteBuffer segment, int checksumAt, Bits headers) {
    int length = segment.capacity();
    int pseudoHeader = Layer.ICMPV4.isIn(headers) ? 0 : (int) headers.get(Field.IP_PROTO) + length;
    int checksum = Checksums.internet(segment.array(), 0, length, pseudoHeader);
    return segment.putShort(checksumAt, (short) (checksum == 0 ? 0xFFFF : checksum)).array();
  }
}
