package org.netengine.labels;

/**
 * A label as a MAC address: 16 bits of host, and then 32 of path. Two of the host's bits mark the
 * address as unicast and locally administered.
 */
public final class LabelAddress {
  /** How many host numbers there are. */
  public static final int HOSTS = 1 << 14;

  private static final long FLAGS = 0x0300L << Integer.SIZE;
  private static final long LOCAL_UNICAST = 0x0200L << Integer.SIZE;

  /** Selects the flags and the host. */
  public static final long HOST_MASK = 0xFFFFL << Integer.SIZE;

  private LabelAddress() {}

  public static long of(int host, int path) {
    long spread = (long) (host >> Byte.SIZE) << 10 | (host & 0xFF);
    return spread << Integer.SIZE | LOCAL_UNICAST | Integer.toUnsignedLong(path);
  }

  /** Selects the flags and these bits of the path. */
  public static long pathMask(int bits) {
    return FLAGS | Integer.toUnsignedLong(bits);
  }

  /** Whether an address has the flags of a label. */
  public static boolean couldBe(long address) {
    return (address & FLAGS) == LOCAL_UNICAST;
  }

  public static int host(long address) {
    int spread = (int) (address >>> Integer.SIZE);
    return (spread >> 10) << Byte.SIZE | (spread & 0xFF);
  }

  public static int path(long address) {
    return (int) address;
  }
}
