package org.netengine.caos.transaction;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * The packets that were dropped lately, so that a module which answers after its fence, or after
 * its time is up, cannot send them past the firewall.
 */
final class RecentDrops {
  private static final int CAPACITY = 8192;
  private static final long MEMORY = Duration.ofMinutes(1).toNanos();

  private record Entry(List<String> droppers, long at) {}

  private final Map<Long, Entry> entries = new LinkedHashMap<>();

  /** Frames have keys above those of nxids, since no frame is empty. */
  private static long key(byte[] frame) {
    CRC32C checksum = new CRC32C();
    checksum.update(frame);
    return (frame.length + 1L) << 32 | checksum.getValue();
  }

  void add(byte[] frame, List<String> droppers, long now) {
    put(key(frame), new Entry(droppers, now));
  }

  void add(int nxid, List<String> droppers, long now) {
    put(Integer.toUnsignedLong(nxid), new Entry(droppers, now));
  }

  private void put(long key, Entry entry) {
    entries.remove(key);
    entries.put(key, entry);
    if (entries.size() > CAPACITY) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  /** The same bytes have now been let through. */
  void passed(byte[] frame) {
    if (!entries.isEmpty()) {
      entries.remove(key(frame));
    }
  }

  /** Who dropped the packet of this event, or a packet with these bytes. */
  List<String> droppers(int nxid, byte[] frame, long now) {
    Entry entry = nxid == 0 ? null : entries.get(Integer.toUnsignedLong(nxid));
    if (entry == null) {
      entry = entries.get(key(frame));
    }
    return entry == null || now - entry.at > MEMORY ? List.of() : entry.droppers;
  }
}
