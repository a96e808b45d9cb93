package org.netengine.netip;

/** How many bytes may wait for peers that read slowly, or not at all. */
public final class QueueLimits {
  /** For all the peers of one port. */
  public static final long TOTAL = Runtime.getRuntime().maxMemory() / 8;

  /** Several full flow tables, or their statistics, fit. */
  public static final int PER_PEER = (int) Math.min(64 << 20, TOTAL);

  /** About what the objects around a queued message take. */
  private static final int OVERHEAD = 128;

  private QueueLimits() {}

  /** What a message counts for. */
  public static int cost(byte[] message) {
    return message.length + OVERHEAD;
  }

  /** For messages to the operator. */
  public static String describe(long bytes) {
    return (bytes >> 20) + " MiB";
  }
}
