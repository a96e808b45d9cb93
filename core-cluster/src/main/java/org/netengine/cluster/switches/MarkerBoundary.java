package org.netengine.cluster.switches;

import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;

/**
 * The events on each side of the marker, as the source saw them. Open vSwitch sends FLOW_REMOVED
 * from another thread than PACKET_IN, so the marker may fall a few packets earlier or later on the
 * target's connection. With these, the target finds the source's place among its own events.
 *
 * @param before fingerprints, in order of arrival, as are those {@code after}
 */
record MarkerBoundary(List<Integer> before, List<Integer> after) {
  static final int WIDTH = 8;

  /** The reports of removed rules keep their order with the marker, which is one of them. */
  static boolean counts(byte[] event) {
    return Kind.of(event) != Kind.FLOW_REMOVED;
  }

  static int fingerprint(byte[] event) {
    CRC32C checksum = new CRC32C();
    checksum.update(event, Header.LENGTH, event.length - Header.LENGTH);
    return (int) checksum.getValue();
  }

  /** Whether the events from this index on are the target's. */
  boolean fits(List<byte[]> events, int index) {
    int from = Math.max(-before.size(), -index);
    int to = Math.min(after.size(), events.size() - index);
    for (int i = from; i < to; i++) {
      if (fingerprint(events.get(index + i))
          != (i < 0 ? before.get(before.size() + i) : after.get(i))) {
        return false;
      }
    }
    return from < to || (before.isEmpty() && after.isEmpty());
  }

  /** The index nearest to the target's own marker that fits. With none, the marker stands. */
  int find(List<byte[]> events, int marker) {
    for (int distance = 0; distance <= events.size(); distance++) {
      for (int index : new int[] {marker - distance, marker + distance}) {
        if (index >= 0 && index <= events.size() && fits(events, index)) {
          return index;
        }
      }
    }
    return marker;
  }

  void write(Writer out) {
    Stream.of(before, after).forEach(side -> out.list(side, it -> out.u32(it)));
  }

  static MarkerBoundary read(Reader in) {
    return new MarkerBoundary(in.list(Reader::u32), in.list(Reader::u32));
  }
}
