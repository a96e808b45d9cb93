package org.netengine.flow.action;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;

/**
 * Turns copies into one action list. Between two outputs it undoes what the next copy does not
 * share, which takes the original values, so it reads those from the packet.
 */
public final class ActionList {
  private final HeaderView original;
  private final List<Action> actions = new ArrayList<>();

  private ActionList(HeaderView original) {
    this.original = original;
  }

  /**
   * The actions that emit these copies, or null if some change between them cannot be undone, as
   * that of a TTL or a popped tag cannot. Meters are left out.
   */
  public static @Nullable List<Action> emitting(List<Copy> copies, HeaderView original) {
    if (copies.size() == 1 && copies.get(0).rewrite().isEmpty()) {
      return List.of(Action.output(copies.get(0).port()));
    }
    ActionList list = new ActionList(original);
    List<Copy> ordered = copies;
    if (copies.size() > 1) {
      ordered = new ArrayList<>(copies);
      ordered.sort(
          Comparator.comparingLong((Copy copy) -> countIrreversible(copy.rewrite()))
              .thenComparingInt(copy -> copy.rewrite().edits().size()));
    }
    Rewrite current = Rewrite.NONE;
    for (Copy copy : ordered) {
      if (!current.equals(copy.rewrite()) && !list.change(current, copy.rewrite())) {
        return null;
      }
      current = copy.rewrite();
      list.actions.add(Action.output(copy.port()));
    }
    list.actions.removeIf(Edit.Meter.class::isInstance);
    return list.actions;
  }

  private static long countIrreversible(Rewrite rewrite) {
    return rewrite.edits().stream().filter(edit -> Rewrite.isPop(edit) || isTtl(edit)).count();
  }

  private static boolean isTtl(Edit edit) {
    return edit instanceof Edit.SetTtl || edit instanceof Edit.DecrementTtl;
  }

  private boolean change(Rewrite from, Rewrite to) {
    List<Edit> missing = new ArrayList<>(to.edits());
    // From the last slot to the first, so that a label is gone before the header under it changes.
    List<Slot> slots =
        from.edits().stream()
            .map(Edit::slot)
            .distinct()
            .sorted(Comparator.comparingInt(Slot::order).reversed())
            .toList();
    for (Slot slot : slots) {
      List<Edit> done = from.in(slot);
      List<Edit> wanted = to.in(slot);
      boolean coversChanges = slot.equals(Slot.MPLS) && !sameAboveEthernet(from, to);
      if (!coversChanges && Collections.indexOfSubList(wanted, done) == 0) {
        done.forEach(missing::remove);
      } else if (!isOverwritten(slot, wanted) && !undo(done)) {
        return false;
      }
    }
    actions.addAll(missing);
    return true;
  }

  private static boolean sameAboveEthernet(Rewrite a, Rewrite b) {
    Predicate<Edit> above =
        edit ->
            edit.slot().equals(Slot.IP_TTL)
                || (edit instanceof Edit.SetField set
                    && !set.slot().isStack()
                    && set.field().layer() != Layer.ANY);
    return a.edits().stream()
        .filter(above)
        .toList()
        .equals(b.edits().stream().filter(above).toList());
  }

  private static boolean isOverwritten(Slot slot, List<Edit> wanted) {
    return !wanted.isEmpty() && !slot.isStack() && !slot.equals(Slot.IP_TTL);
  }

  /** Undoes the edits of one slot, last first. */
  private boolean undo(List<Edit> done) {
    int firstPush = 0;
    while (firstPush < done.size() && !(done.get(firstPush) instanceof Edit.Push)) {
      firstPush++;
    }
    List<Edit> onOriginal = done.subList(0, firstPush);
    for (int i = done.size() - 1; i >= firstPush; i--) {
      if (done.get(i) instanceof Edit.Push push) {
        int beneath = i == firstPush ? (int) original.get(Field.ETH_TYPE) : push.etherType();
        actions.add(push.slot().equals(Slot.MPLS) ? new Edit.PopMpls(beneath) : new Edit.PopVlan());
      }
    }
    // A popped tag cannot be put back, as no rule can tell 802.1Q from 802.1ad.
    for (Edit edit : onOriginal) {
      if (edit instanceof Edit.SetField set) {
        actions.add(Edit.SetField.copying(set.field(), original));
      } else if (edit instanceof Edit.SetQueue) {
        actions.add(new Edit.SetQueue(0));
      } else if (!(edit instanceof Edit.Meter)) {
        return false;
      }
    }
    return true;
  }
}
