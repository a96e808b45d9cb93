package org.netengine.shim.onos;

import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.Set;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;

/**
 * Keeps the core's XIDs apart from ONOS's on one connection. ONOS counts up from 0, and down from
 * -1 in a handshake, so the core's travel with their top bit set. After two billion messages ONOS
 * gets there too, and then an XID belongs to whoever used it last.
 */
final class Xids {
  static final int REMEMBERED = 4096;

  private static final int TOP_BIT = 0x80000000;
  private static final int LAST_OF_CORE = 0x70000000;

  /** Where an error quotes the XID: in a standard one, an experimenter's, and one of Nicira. */
  private static final int[] QUOTED_AT = {16, 20, 24};

  private final Set<Integer> takenByOnos = new LinkedHashSet<>();

  synchronized byte[] toSwitch(byte[] message) {
    int xid = Header.xid(message) ^ TOP_BIT;
    takenByOnos.remove(xid);
    return Header.withXid(message, xid);
  }

  synchronized void usedByOnos(int xid) {
    if (isInCoreRange(xid) && takenByOnos.add(xid) && takenByOnos.size() > REMEMBERED) {
      takenByOnos.remove(takenByOnos.iterator().next());
    }
  }

  synchronized boolean isForCore(int xid) {
    return isInCoreRange(xid) && !takenByOnos.contains(xid);
  }

  private static boolean isInCoreRange(int xid) {
    return Integer.compareUnsigned(xid ^ TOP_BIT, LAST_OF_CORE) <= 0;
  }

  /** An answer under the XID that the core chose. */
  static byte[] toCore(byte[] answer) {
    int xid = Header.xid(answer);
    ByteBuffer restored = ByteBuffer.wrap(Header.withXid(answer, xid ^ TOP_BIT));
    if (Kind.of(answer) == Kind.ERROR) {
      for (int at : QUOTED_AT) {
        if (at + Integer.BYTES <= answer.length && restored.getInt(at) == xid) {
          return restored.putInt(at, xid ^ TOP_BIT).array();
        }
      }
    }
    return restored.array();
  }
}
