package org.netengine.caos.vswitch;

import java.util.HashMap;
import java.util.Map;
import org.netengine.caos.module.ModuleState;

/**
 * Keeps modules' tables from exhausting the heap. Three quarters of the budget go to whoever comes
 * first. The rest is kept for those that hold little, so a module that floods shuts out only
 * itself.
 */
public final class MemoryBudget {
  private final long limit;
  private final Map<ModuleState, long[]> byModule = new HashMap<>();
  private long total;

  public MemoryBudget(long limitInBytes) {
    limit = limitInBytes;
  }

  boolean hasRoom(ModuleState member) {
    if (total < limit / 4 * 3) {
      return true;
    }
    long[] own = byModule.get(member);
    return total < limit && (own == null || own[0] < limit / 4 / byModule.size());
  }

  /** Notes that a module's tables have grown or shrunk. */
  void charge(ModuleState member, long bytes) {
    if (bytes != 0) {
      total += bytes;
      long[] own = byModule.computeIfAbsent(member, unused -> new long[1]);
      own[0] += bytes;
      if (own[0] == 0) {
        byModule.remove(member);
      }
    }
  }
}
