package org.netengine.flow.openflow;

import java.util.ArrayList;
import java.util.List;
import org.netengine.flow.action.Port;

/** The statistics that only the switch can give, from one OpenFlow version to another. */
final class MultipartTranslator {
  /** OpenFlow 1.0 asks for the queues of every port under this number, not under "any". */
  private static final int ALL_PORTS_10 = Port.ALL;

  private MultipartTranslator() {}

  static Writer request(byte[] request, Version to) {
    Version from = Header.version(request);
    int type = Multipart.type(request);
    Reader in = Multipart.body(request);
    Writer out = Multipart.request(to, type, Header.xid(request));
    if (type == Multipart.PORT_STATS) {
      return out.port(to, in.port(from)).pad(to == Version.OF_10 ? 6 : 4);
    }
    if (type == Multipart.QUEUE) {
      int port = in.port(from);
      int all = to == Version.OF_10 ? ALL_PORTS_10 : Port.ANY;
      out.port(to, port == ALL_PORTS_10 || port == Port.ANY ? all : port)
          .pad(to == Version.OF_10 ? 2 : 0);
      return out.u32(in.skip(from == Version.OF_10 ? 2 : 0).u32());
    }
    if (type != Multipart.DESCRIPTION
        && (to == Version.OF_10 || type > Multipart.PORT_DESCRIPTION)) {
      throw ErrorCode.BAD_MULTIPART.because(
          "OpenFlow " + to + " has no statistics of type " + type);
    }
    return out;
  }

  static List<byte[]> reply(byte[] reply, Version to) {
    Version from = Header.version(reply);
    int type = Multipart.type(reply);
    List<byte[]> entries = new ArrayList<>();
    for (Reader in = Multipart.body(reply); in.hasMore(); ) {
      try {
        entries.add(entry(type, from, in, to).toBytes());
      } catch (OpenFlowException e) {
        // A port that OpenFlow 1.0 cannot name is left out, as it is from the features.
        if (e.code() != ErrorCode.BAD_OUT_PORT) {
          throw e;
        }
      }
    }
    byte[] request = Multipart.request(to, type, Header.xid(reply)).finish();
    return Multipart.replies(request, entries, Header.hasMoreParts(reply));
  }

  private static Writer entry(int type, Version from, Reader in, Version to) {
    return switch (type) {
      case Multipart.PORT_STATS -> PortTranslator.counters(from, in, to, new Writer());
      case Multipart.QUEUE -> PortTranslator.queueCounters(from, in, to, new Writer());
      case Multipart.PORT_DESCRIPTION -> PortTranslator.description(from, in, to, new Writer());
      default -> new Writer().bytes(in.rest());
    };
  }
}
