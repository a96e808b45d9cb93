package org.netengine.flow.table;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;

/**
 * A set of regions of header space that finds those that overlap a match, at a cost that follows
 * their number.
 *
 * <p>Regions are grouped by mask. Within a group, those that overlap a match all have one value in
 * the bits common to both masks, so a hash index on these bits finds them. A group builds such an
 * index once doing without it has cost as much as building it would.
 */
public final class OverlapIndex<T extends OverlapIndex.Region> {
  /** What the index holds. A region is in at most one index. */
  public static class Region {
    private final Bits value;
    private @Nullable Regions<?> group;
    private int position;

    /** The bits of the value outside the mask that it is added with are ignored. */
    protected Region(Bits value) {
      this.value = value;
    }

    /** Takes the region out of its index, if it is in one. */
    public final void leaveIndex() {
      if (group != null) {
        group.remove(position);
        group = null;
      }
    }
  }

  private final Map<Bits, Regions<T>> groups = new LinkedHashMap<>();
  private @Nullable Regions<T> latest;

  public void add(T region, Bits mask) {
    Regions<T> group =
        latest != null && latest.size > 0 && latest.mask.equals(mask) ? latest : groups.get(mask);
    if (group == null) {
      group = new Regions<>(mask, () -> groups.remove(mask));
      groups.put(mask, group);
    }
    group.add(region);
    latest = group;
  }

  /**
   * Visits the regions that share a packet with the match. The visitor must not change the index.
   */
  public void forEachOverlapping(Match match, Consumer<T> visitor) {
    for (Regions<T> group : groups.values()) {
      group.forEachOverlapping(match, visitor);
    }
  }

  /** The regions of one mask. Removing one leaves a gap, until half are gaps. */
  private static final class Regions<T extends Region> {
    /** Each index costs about 12 bytes for each region. */
    private static final int MAX_INDEXES = 24;

    private static final int SMALL = 8;

    private final Bits mask;
    private final Runnable whenEmpty;
    private final List<@Nullable T> regions = new ArrayList<>();
    private final Map<Bits, HashChains> indexes = new LinkedHashMap<>(4, 0.75f, true);
    private final Map<Bits, Integer> wastedWork = new HashMap<>();
    private int size;

    /** The index that fits the mask last asked about. Queries tend to come in runs of one mask. */
    private @Nullable HashChains latestIndex;

    private Bits latestMask = Bits.NONE;

    Regions(Bits mask, Runnable whenEmpty) {
      this.mask = mask;
      this.whenEmpty = whenEmpty;
    }

    void add(T region) {
      Region entry = region;
      entry.group = this;
      entry.position = regions.size();
      regions.add(region);
      size++;
    }

    void remove(int position) {
      regions.set(position, null);
      if (--size == 0) {
        whenEmpty.run();
      } else if (regions.size() > 2 * size + SMALL) {
        regions.removeIf(Objects::isNull);
        for (int i = 0; i < size; i++) {
          Region entry = Objects.requireNonNull(regions.get(i));
          entry.position = i;
        }
        indexes.values().forEach(HashChains::clear);
      }
    }

    private @Nullable Bits valueAt(int position) {
      Region entry = regions.get(position);
      return entry == null ? null : entry.value;
    }

    void forEachOverlapping(Match match, Consumer<T> visitor) {
      if (latestIndex != null && match.mask().equals(latestMask)) {
        latestIndex.forEachCandidate(
            match.value(),
            regions.size(),
            this::valueAt,
            position -> visitIfOverlapping(position, match, visitor));
        return;
      }
      Bits shared = mask.and(match.mask());
      int[] wasted = {0};
      IntConsumer test =
          position -> wasted[0] += visitIfOverlapping(position, match, visitor) ? 0 : 1;
      Bits indexed = size <= SMALL ? null : bestIndexWithin(shared);
      if (indexed == null) {
        IntStream.range(0, regions.size()).forEach(test);
      } else {
        Objects.requireNonNull(indexes.get(indexed))
            .forEachCandidate(match.value(), regions.size(), this::valueAt, test);
      }
      if (shared.equals(indexed)) {
        latestMask = match.mask();
        latestIndex = indexes.get(indexed);
      } else if (wasted[0] > SMALL) {
        considerIndexing(shared, wasted[0]);
      }
    }

    private boolean visitIfOverlapping(int position, Match match, Consumer<T> visitor) {
      Bits value = valueAt(position);
      boolean overlaps = value != null && value.agreesWith(match.value(), mask, match.mask());
      if (overlaps) {
        visitor.accept(Objects.requireNonNull(regions.get(position)));
      }
      return overlaps;
    }

    private @Nullable Bits bestIndexWithin(Bits shared) {
      if (indexes.containsKey(shared)) {
        return shared;
      }
      return indexes.keySet().stream()
          .filter(shared::covers)
          .max(Comparator.comparingInt(Bits::count))
          .orElse(null);
    }

    private void considerIndexing(Bits shared, int wasted) {
      if (wastedWork.size() > 16 * MAX_INDEXES) {
        wastedWork.clear();
      }
      if (wastedWork.merge(shared, wasted, Integer::sum) > size) {
        wastedWork.remove(shared);
        if (indexes.size() == MAX_INDEXES) {
          indexes.remove(indexes.keySet().iterator().next());
        }
        latestIndex = null;
        indexes.put(shared, new HashChains(shared));
      }
    }
  }
}
