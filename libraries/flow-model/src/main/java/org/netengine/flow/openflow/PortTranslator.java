package org.netengine.flow.openflow;

import java.util.Arrays;

/** Ports' descriptions, modifications and counters, from one OpenFlow version to another. */
final class PortTranslator {
  /** Port down, no receiving, no forwarding and no PACKET_IN: the bits that all versions have. */
  private static final int COMMON_CONFIG = 0x65;

  private static final int LINK_DOWN = 1;
  private static final int LIVE = 4;
  private static final int ETHERNET_PROPERTY = 0;

  /** In kbit/s, for each of OpenFlow 1.0's feature bits that names a speed. */
  private static final int[] SPEEDS = {
    10_000, 10_000, 100_000, 100_000, 1_000_000, 1_000_000, 10_000_000
  };

  private PortTranslator() {}

  static Writer description(Version from, Reader whole, Version to, Writer out) {
    int number = whole.port(from);
    Reader in =
        from == Version.OF_14
            ? whole.part(whole.u16() - 6).skip(2)
            : whole.skip(from == Version.OF_10 ? 0 : 4);
    long address = in.number(6);
    byte[] name = in.skip(from == Version.OF_10 ? 0 : 2).bytes(16);
    int config = in.u32() & COMMON_CONFIG;
    int state = in.u32();
    if (from == Version.OF_10 || to == Version.OF_10) {
      state = (state & LINK_DOWN) != 0 ? LINK_DOWN : to == Version.OF_10 ? 0 : LIVE;
    }
    out.port(to, number).pad(to == Version.OF_13 ? 4 : 0);
    if (to == Version.OF_14) {
      out.u16(72).pad(2);
    }
    out.number(6, address).pad(to == Version.OF_10 ? 0 : 2).bytes(name).u32(config).u32(state);
    Reader link = from == Version.OF_14 ? ethernetProperty(in, 28).skip(4) : in;
    if (to == Version.OF_14) {
      out.u16(ETHERNET_PROPERTY).u16(32).pad(4);
    }
    int[] features = {link.u32(), link.u32(), link.u32(), link.u32()};
    Arrays.stream(features).forEach(bits -> out.u32(features(from, bits, to)));
    long speeds =
        from == Version.OF_10 ? speed(features[0]) << 32 | speed(features[2]) : link.u64();
    return to == Version.OF_10 ? out : out.u64(speeds);
  }

  /** The body of an OpenFlow 1.4 Ethernet property, or this many zeros if there is none. */
  private static Reader ethernetProperty(Reader properties, int length) {
    while (properties.hasMore()) {
      int type = properties.u16();
      Reader body = properties.part(((properties.u16() + 7) & ~7) - 4);
      if (type == ETHERNET_PROPERTY) {
        return body;
      }
    }
    return Reader.of(new byte[length]);
  }

  /** OpenFlow 1.3 has four more speeds, between 1.0's and the bits for medium and pause. */
  private static int features(Version from, int bits, Version to) {
    if (from == Version.OF_10) {
      return (bits & 0x7F) | (bits & 0xF80) << 4;
    }
    return to == Version.OF_10 ? (bits & 0x7F) | ((bits >> 4) & 0xF80) : bits;
  }

  private static long speed(int features) {
    int fastest = Integer.highestOneBit(features & 0x7F);
    return fastest == 0 ? 0 : SPEEDS[Integer.numberOfTrailingZeros(fastest)];
  }

  static void modification(Version from, Reader in, Version to, Writer out) {
    out.port(to, in.port(from)).pad(to == Version.OF_10 ? 0 : 4);
    out.number(6, in.skip(from == Version.OF_10 ? 0 : 4).number(6))
        .pad(to == Version.OF_10 ? 0 : 2);
    int config = in.skip(from == Version.OF_10 ? 0 : 2).u32();
    int mask = in.u32();
    if ((config & mask & ~COMMON_CONFIG) != 0) {
      throw ErrorCode.NOT_PERMITTED.because(
          "OpenFlow "
              + to
              + " lacks some of the port flags 0x"
              + Integer.toHexString(config & mask));
    }
    int advertised =
        features(from, (from == Version.OF_14 ? ethernetProperty(in, 4) : in).u32(), to);
    out.u32(config & COMMON_CONFIG).u32(mask & COMMON_CONFIG);
    if (to == Version.OF_14) {
      out.u16(ETHERNET_PROPERTY).u16(8).u32(advertised);
    } else {
      out.u32(advertised).pad(4);
    }
  }

  static Writer counters(Version from, Reader whole, Version to, Writer out) {
    Reader in = from == Version.OF_14 ? whole.part(whole.u16() - 2).skip(2) : whole;
    int number = in.port(from);
    long age = from == Version.OF_14 ? in.u64() : 0;
    byte[] traffic = in.skip(from == Version.OF_10 ? 6 : from == Version.OF_13 ? 4 : 0).bytes(64);
    byte[] ethernet = (from == Version.OF_14 ? ethernetProperty(in, 36).skip(4) : in).bytes(32);
    age = from == Version.OF_13 ? in.u64() : age;
    return switch (to) {
      case OF_10 -> out.port(to, number).pad(6).bytes(traffic).bytes(ethernet);
      case OF_13 -> out.u32(number).pad(4).bytes(traffic).bytes(ethernet).u64(age);
      case OF_14 ->
          out.u16(120)
              .pad(2)
              .u32(number)
              .u64(age)
              .bytes(traffic)
              .u16(ETHERNET_PROPERTY)
              .u16(40)
              .pad(4)
              .bytes(ethernet);
    };
  }

  static Writer queueCounters(Version from, Reader whole, Version to, Writer out) {
    Reader in = from == Version.OF_14 ? whole.part(whole.u16() - 2).skip(6) : whole;
    int number = in.port(from);
    byte[] idAndCounters = in.skip(from == Version.OF_10 ? 2 : 0).bytes(28);
    long age = from == Version.OF_10 ? 0 : in.u64();
    return switch (to) {
      case OF_10 -> out.port(to, number).pad(2).bytes(idAndCounters);
      case OF_13 -> out.u32(number).bytes(idAndCounters).u64(age);
      case OF_14 -> out.u16(48).pad(6).u32(number).bytes(idAndCounters).u64(age);
    };
  }
}
