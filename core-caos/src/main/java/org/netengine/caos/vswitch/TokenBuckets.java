package org.netengine.caos.vswitch;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.netengine.flow.openflow.Reader;

/** Measures, for one meter, the packets that the core handles and the switch's meter never sees. */
final class TokenBuckets {
  private static final int PACKETS_PER_SECOND = 2;
  private static final int HAS_BURST = 4;
  private static final int DROP = 1;

  /** One band. It holds packets or kilobits, as the meter's flags say. */
  private static final class Band {
    final boolean drops;
    final long rate;
    final long capacity;
    double tokens;
    long packets;
    long bytes;

    Band(boolean drops, long rate, long capacity) {
      this.drops = drops;
      this.rate = rate;
      this.capacity = capacity;
      tokens = capacity;
    }
  }

  private final boolean countsPackets;
  private final List<Band> bands = new ArrayList<>();
  private long filledAt;
  private long packets;
  private long bytes;

  /**
   * Reads a METER_MOD.
   *
   * @throws OpenFlowException if its bands do not fill it
   */
  TokenBuckets(byte[] definition) {
    Reader in = Reader.body(definition);
    int flags = in.skip(2).u16();
    countsPackets = (flags & PACKETS_PER_SECOND) != 0;
    for (in.skip(4); in.hasMore(); ) {
      boolean drops = in.u16() == DROP;
      Reader band = in.part(in.u16() - 4);
      long rate = Integer.toUnsignedLong(band.u32());
      long burst = Integer.toUnsignedLong(band.u32());
      // With no burst given, Open vSwitch allows one second's worth.
      bands.add(new Band(drops, rate, (flags & HAS_BURST) == 0 || burst == 0 ? rate : burst));
    }
  }

  int bandCount() {
    return bands.size();
  }

  /**
   * Takes one packet. Of the bands whose rate it exceeds, the fastest decides whether it passes.
   */
  boolean admit(int length, long now) {
    double seconds = packets == 0 ? 0 : (now - filledAt) / 1e9;
    double cost = countsPackets ? 1 : length * 8 / 1000.0;
    filledAt = now;
    packets++;
    bytes += length;
    Band exceeded = null;
    for (Band band : bands) {
      band.tokens = Math.min((double) band.capacity, band.tokens + seconds * (double) band.rate);
      if (band.tokens >= cost) {
        band.tokens -= cost;
      } else if (exceeded == null || band.rate > exceeded.rate) {
        exceeded = band;
      }
    }
    if (exceeded != null) {
      exceeded.packets++;
      exceeded.bytes += length;
    }
    return exceeded == null || !exceeded.drops;
  }

  /** The packets and bytes that came, and then those that each band took. */
  long[] counts() {
    return LongStream.concat(
            LongStream.of(packets, bytes),
            bands.stream().flatMapToLong(it -> LongStream.of(it.packets, it.bytes)))
        .toArray();
  }
}
