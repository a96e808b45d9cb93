package org.netengine.flow.table;

/** Something that counts the packets that pass through it. */
public class Counted {
  private long packets;
  private long bytes;
  private long usedAt;

  Counted(long now) {
    usedAt = now;
  }

  public final void count(long morePackets, long moreBytes, long now) {
    packets += morePackets;
    bytes += moreBytes;
    usedAt = now;
  }

  public final long packets() {
    return packets;
  }

  public final long bytes() {
    return bytes;
  }

  /** When it last counted, or else when it was made. */
  public final long usedAt() {
    return usedAt;
  }

  final void resetCounts() {
    packets = 0;
    bytes = 0;
  }
}
