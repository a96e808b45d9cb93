package org.netengine.flow.openflow;

/**
 * Which events a connection gets: for PACKET_IN, PORT_STATUS and FLOW_REMOVED, a master's reasons
 * and then a slave's.
 */
public final class AsyncMasks {
  private static final int FIRST_OF_FLOW_REMOVED = 4;
  private static final int PROPERTY_LENGTH = 8;

  private AsyncMasks() {}

  /** Those of a new connection. */
  public static int[] initial() {
    return new int[] {0x3B, 0, 0x7, 0x7, 0x3F, 0};
  }

  /** A SET_ASYNC or GET_ASYNC_REPLY of OpenFlow 1.3 or 1.4. */
  public static byte[] message(Version version, Kind kind, int xid, int[] masks) {
    Writer out = Writer.message(version, kind, xid);
    for (int i = 0; i < masks.length; i++) {
      if (version == Version.OF_13) {
        out.u32(masks[i] & (i < FIRST_OF_FLOW_REMOVED ? 0x7 : 0xF));
      } else {
        out.u16(i).u16(PROPERTY_LENGTH).u32(masks[i ^ 1]);
      }
    }
    return out.finish();
  }
}
