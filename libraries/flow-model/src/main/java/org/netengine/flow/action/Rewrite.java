package org.netengine.flow.action;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.netengine.flow.match.Field;

/**
 * The net change to a packet, in a normal form, so that lists of edits with the same effect are
 * equal: overwritten values and tags that were pushed and popped again are gone, and the rest is
 * ordered by {@link Slot}. It is built only from edits that apply to the packet.
 */
public record Rewrite(List<Edit> edits) {
  public static final Rewrite NONE = new Rewrite(List.of());

  private static final int TAG_LENGTH = 4;

  public Rewrite {
    edits = List.copyOf(edits);
  }

  public boolean isEmpty() {
    return edits.isEmpty();
  }

  /** This change followed by another. */
  public Rewrite then(Rewrite next) {
    Rewrite result = isEmpty() ? next : this;
    for (int i = 0; !isEmpty() && i < next.edits.size(); i++) {
      result = result.then(next.edits.get(i));
    }
    return result;
  }

  /** This change followed by one more edit. */
  public Rewrite then(Edit edit) {
    Slot slot = edit.slot();
    List<Edit> result = new ArrayList<>(edits);
    result.removeIf(other -> other.slot().equals(slot));
    List<Edit> changes = new ArrayList<>(in(slot));
    if (slot.isStack()) {
      appendToStack(changes, edit);
    } else if (slot.equals(Slot.IP_TTL)) {
      changes.add(edit);
    } else {
      changes = edit.equals(new Edit.SetQueue(0)) ? List.of() : List.of(edit);
    }
    result.addAll(changes);
    return ordered(result);
  }

  /** A stack's edits stay in the form: pops, changes to the tag then on top, pushes with theirs. */
  private static void appendToStack(List<Edit> stack, Edit edit) {
    int top = stack.size();
    while (top > 0 && !isPushOrPop(stack.get(top - 1))) {
      top--;
    }
    List<Edit> changesToTop = stack.subList(top, stack.size());
    if (isPop(edit)) {
      if (top > 0 && stack.get(top - 1) instanceof Edit.Push) {
        stack.subList(top - 1, stack.size()).clear();
      } else {
        // Lowering the label's TTL may drop the packet, so that outlasts the label.
        boolean lowersTtl = changesToTop.stream().anyMatch(Edit.DecrementTtl.class::isInstance);
        changesToTop.removeIf(change -> !lowersTtl || change instanceof Edit.SetField);
        stack.add(edit);
      }
    } else if (edit instanceof Edit.SetField set) {
      changesToTop.removeIf(
          other -> other instanceof Edit.SetField old && old.field() == set.field());
      changesToTop.add(edit);
      changesToTop.sort(
          Comparator.comparingInt(
              other ->
                  other instanceof Edit.SetField it ? it.field().ordinal() : Field.ALL.size()));
    } else {
      stack.add(edit);
    }
  }

  static boolean isPop(Edit edit) {
    return edit instanceof Edit.PopVlan || edit instanceof Edit.PopMpls;
  }

  static boolean isPushOrPop(Edit edit) {
    return edit instanceof Edit.Push || isPop(edit);
  }

  private static Rewrite ordered(List<Edit> edits) {
    int popsEnd = edits.size();
    while (popsEnd > 0 && !(edits.get(popsEnd - 1) instanceof Edit.PopMpls)) {
      popsEnd--;
    }
    List<Edit> uncovering = new ArrayList<>();
    List<Edit> rest = new ArrayList<>();
    for (int i = 0; i < edits.size(); i++) {
      (i < popsEnd && edits.get(i).slot().equals(Slot.MPLS) ? uncovering : rest).add(edits.get(i));
    }
    rest.sort(Comparator.comparingInt(edit -> edit.slot().order()));
    // Labels are popped after the VLAN edits, and before those of the fields that this uncovers.
    rest.addAll(
        (int) rest.stream().filter(edit -> edit.slot().equals(Slot.VLAN)).count(), uncovering);
    return new Rewrite(rest);
  }

  /** The edits of one slot. */
  public List<Edit> in(Slot slot) {
    return isEmpty() ? edits : edits.stream().filter(edit -> edit.slot().equals(slot)).toList();
  }

  /** How many bytes longer it makes a frame. */
  public int lengthChange() {
    int tags = 0;
    for (int i = 0; i < edits.size(); i++) {
      tags += isPop(edits.get(i)) ? -1 : edits.get(i) instanceof Edit.Push ? 1 : 0;
    }
    return TAG_LENGTH * tags;
  }

  /** Whether both change some field or tag, in different ways. */
  public boolean conflictsWith(Rewrite other) {
    for (Edit edit : edits) {
      List<Edit> theirs = other.in(edit.slot());
      if (!theirs.isEmpty() && !theirs.equals(in(edit.slot()))) {
        return true;
      }
    }
    return false;
  }

  /** Both changes at once. They start from the same packet, and must not conflict. */
  public Rewrite mergedWith(Rewrite other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    List<Edit> result = new ArrayList<>(edits);
    other.edits.stream().filter(edit -> in(edit.slot()).isEmpty()).forEach(result::add);
    return ordered(result);
  }

  @Override
  public String toString() {
    return isEmpty() ? "unchanged" : Action.describe(edits);
  }
}
