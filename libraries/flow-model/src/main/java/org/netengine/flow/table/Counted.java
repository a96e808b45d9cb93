package org.netengine.flow.table;

import org.jspecify.annotations.Nullable;

/** Something that counts the packets that pass through it. */
public class Counted {
  private long packets;
  private long bytes;
  private long usedAt;

  Counted(long now) {
    usedAt = now;
  }

  public void count(long morePackets, long moreBytes, long now) {
    packets += morePackets;
    bytes += moreBytes;
    usedAt = now;
  }

  /** The counter that this one is, or stands for. */
  public Counted target() {
    return this;
  }

  /** This counter, for packets that reach it so many bytes longer than they are reported. */
  public final Counted resizing(int change) {
    return change == 0 ? this : new Resizing(this, change);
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

  private static final class Resizing extends Counted {
    private final Counted target;
    private final int change;

    Resizing(Counted target, int change) {
      super(0);
      this.target = target;
      this.change = change;
    }

    @Override
    public void count(long morePackets, long moreBytes, long now) {
      target.count(morePackets, Math.max(0, moreBytes + change * morePackets), now);
    }

    @Override
    public Counted target() {
      return target;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Resizing that && target.equals(that.target) && change == that.change;
    }

    @Override
    public int hashCode() {
      return 31 * target.hashCode() + change;
    }
  }
}
