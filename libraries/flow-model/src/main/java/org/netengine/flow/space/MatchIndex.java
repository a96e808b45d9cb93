package org.netengine.flow.space;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.OverlapIndex;

/**
 * A set that finds the items whose matches overlap a given one. It takes little room while it is
 * small, so there may be very many.
 */
public final class MatchIndex<T extends MatchIndex.Item> {
  /** What the set holds. An item is in at most one set. */
  public static class Item extends OverlapIndex.Region {
    private final Match match;

    protected Item(Match match) {
      super(match.value());
      this.match = match;
    }

    public final Match match() {
      return match;
    }
  }

  private static final int FEW = 8;

  private final List<T> few = new ArrayList<>(1);
  private @Nullable OverlapIndex<T> many;

  public void add(T item) {
    if (many != null) {
      many.add(item, item.match().mask());
    } else if (few.add(item) && few.size() > FEW) {
      many = new OverlapIndex<>();
      few.forEach(this::add);
      few.clear();
    }
  }

  public void remove(T item) {
    few.remove(item);
    item.leaveIndex();
  }

  /** The items that share a packet with the match, in a new list. */
  public List<T> overlapping(Match match) {
    List<T> found = new ArrayList<>();
    if (many != null) {
      many.forEachOverlapping(match, found::add);
    }
    for (T item : few) {
      if (item.match().overlaps(match)) {
        found.add(item);
      }
    }
    return found;
  }
}
