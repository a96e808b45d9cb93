package org.netengine.flow.openflow;

import java.util.ArrayList;
import java.util.List;

/** The framing of multipart requests and replies, which OpenFlow 1.0 calls statistics. */
public final class Multipart {
  public static final int DESCRIPTION = 0;
  public static final int FLOW = 1;
  public static final int AGGREGATE = 2;
  public static final int TABLE = 3;
  public static final int PORT_STATS = 4;
  public static final int QUEUE = 5;
  public static final int GROUP = 6;
  public static final int GROUP_DESCRIPTION = 7;
  public static final int GROUP_FEATURES = 8;
  public static final int METER = 9;
  public static final int METER_CONFIG = 10;
  public static final int METER_FEATURES = 11;
  public static final int TABLE_FEATURES = 12;
  public static final int PORT_DESCRIPTION = 13;
  public static final int TABLE_DESCRIPTION = 14;
  public static final int QUEUE_DESCRIPTION = 15;
  public static final int FLOW_MONITOR = 16;
  public static final int EXPERIMENTER = 0xFFFF;

  private static final int MORE_PARTS = 1;

  private Multipart() {}

  public static int type(byte[] message) {
    return Reader.body(message).u16();
  }

  /** Reads what follows the multipart header. */
  public static Reader body(byte[] message) {
    return Reader.body(message).skip(4 + padding(Header.version(message)));
  }

  /** Starts a request. */
  public static Writer request(Version version, int type, int xid) {
    return Writer.message(version, Kind.MULTIPART_REQUEST, xid).u16(type).pad(2 + padding(version));
  }

  /** The reply to a request, in as many parts as its entries need. */
  public static List<byte[]> replies(byte[] request, List<byte[]> entries) {
    return replies(request, entries, false);
  }

  static List<byte[]> replies(byte[] request, List<byte[]> entries, boolean moreFollow) {
    List<byte[]> parts = new ArrayList<>();
    Writer body = new Writer();
    for (byte[] entry : entries) {
      if (body.size() + entry.length > Header.MAX_MESSAGE - 2 * Header.LENGTH) {
        parts.add(part(request, MORE_PARTS, body));
        body = new Writer();
      }
      body.bytes(entry);
    }
    parts.add(part(request, moreFollow ? MORE_PARTS : 0, body));
    return parts;
  }

  private static byte[] part(byte[] request, int flags, Writer body) {
    Version version = Header.version(request);
    return Writer.message(version, Kind.MULTIPART_REPLY, Header.xid(request))
        .u16(type(request))
        .u16(flags)
        .pad(padding(version))
        .bytes(body.toBytes())
        .finish();
  }

  private static int padding(Version version) {
    return version == Version.OF_10 ? 0 : 4;
  }
}
