package org.netengine.caos.packetin;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.module.ModuleState;

/**
 * What became of the packets that modules were asked about lately. A module that answers after its
 * fence, or after its time is up, must neither send one past the firewall nor send it a second
 * time.
 */
final class RecentPackets {
  private static final int MAX_DROPS = 8192;
  private static final int MAX_UNANSWERED = 1024;
  private static final long MEMORY = Duration.ofMinutes(1).toNanos();

  private record Drop(List<String> droppers, long at) {}

  /** A module that was asked and sent nothing. */
  record Unanswered(ModuleState member, int nxid, long frame, boolean forwarded) {}

  private final Map<Long, Drop> drops = new LinkedHashMap<>();

  /** Nearly every packet adds to this, and only a late answer searches it. */
  private final Deque<Unanswered> unanswered = new ArrayDeque<>();

  /** Frames have keys above those of nxids. */
  private static long key(byte[] frame) {
    CRC32C checksum = new CRC32C();
    checksum.update(frame);
    return (frame.length + 1L) << 32 | checksum.getValue();
  }

  void add(PacketEvent question, Verdict result, long now) {
    if (result instanceof Verdict.Drop) {
      put(key(question.frame()), new Drop(result.modules(), now));
      put(Integer.toUnsignedLong(question.nxid()), new Drop(result.modules(), now));
    } else if (!drops.isEmpty()) {
      drops.remove(key(question.frame()));
    }
    if (!question.hasOutput()) {
      boolean forwarded = result instanceof Verdict.Forward forward && forward.hasOutputs();
      unanswered.addFirst(
          new Unanswered(
              question.tables.member(), question.nxid(), key(question.frame()), forwarded));
      if (unanswered.size() > MAX_UNANSWERED) {
        unanswered.removeLast();
      }
    }
  }

  private void put(long key, Drop drop) {
    drops.remove(key);
    drops.put(key, drop);
    if (drops.size() > MAX_DROPS) {
      drops.remove(drops.keySet().iterator().next());
    }
  }

  /** Who dropped the packet of this event. */
  List<String> droppers(int nxid, long now) {
    return nxid == 0 ? List.of() : droppers(drops.get(Integer.toUnsignedLong(nxid)), now);
  }

  /** Who dropped a packet with these bytes. */
  List<String> droppers(byte[] frame, long now) {
    return droppers(drops.get(key(frame)), now);
  }

  private static List<String> droppers(@Nullable Drop drop, long now) {
    return drop == null || now - drop.at > MEMORY ? List.of() : drop.droppers;
  }

  /** The questions about these bytes that a module left without an answer. */
  List<Unanswered> unansweredBy(ModuleState member, byte[] frame) {
    long key = key(frame);
    return unanswered.stream().filter(it -> it.frame == key && it.member.equals(member)).toList();
  }
}
