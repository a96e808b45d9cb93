package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/**
 * Takes out of a rewrite what cannot be seen from outside. A {@link Rewrite} itself loses values
 * that are overwritten, and tags that are pushed and popped again.
 */
final class NetChange {
  private static final List<Edit> NEW_TAG =
      List.of(new Edit.PopVlan(), new Edit.Push(EtherType.VLAN));

  private NetChange() {}

  /** Without what holds only inside one switch. */
  static Rewrite onTheWire(Rewrite rewrite) {
    return without(
        rewrite,
        edit ->
            edit instanceof Edit.SetQueue
                || edit instanceof Edit.Meter
                || (edit instanceof Edit.SetField set && set.field() == Field.TUNNEL_ID));
  }

  /** Whether no rule can tell the results apart. */
  static boolean matchAlike(Rewrite first, Rewrite second) {
    Predicate<Edit> ttl = edit -> edit instanceof Edit.SetTtl || edit instanceof Edit.DecrementTtl;
    return without(first, ttl).equals(without(second, ttl));
  }

  /** Without the edits that leave the packets of a match as they were, or that others undo. */
  static Rewrite of(Rewrite rewrite, Match packets) {
    if (rewrite.isEmpty()) {
      return rewrite;
    }
    Rewrite plain = withLastTtl(withTagChangedInPlace(rewrite));
    return without(
        plain,
        edit ->
            edit instanceof Edit.SetField set
                && packets.tests(set.field())
                && packets.mask().fills(set.field())
                && set.equals(Edit.SetField.copying(set.field(), packets.value()))
                && (set.field() != Field.VLAN_VID || Layer.VLAN.isIn(packets.value()))
                && plain.in(set.slot()).stream().allMatch(Edit.SetField.class::isInstance));
  }

  /** To pop a tag and push another is to set its fields. */
  private static Rewrite withTagChangedInPlace(Rewrite rewrite) {
    List<Edit> tag = rewrite.in(Slot.VLAN);
    if (Collections.indexOfSubList(tag, NEW_TAG) != 0) {
      return rewrite;
    }
    Rewrite result =
        without(rewrite, tag::contains)
            .then(Edit.set(Field.VLAN_VID, 0))
            .then(Edit.set(Field.VLAN_PCP, 0));
    for (Edit edit : tag.subList(NEW_TAG.size(), tag.size())) {
      result = result.then(edit);
    }
    return result;
  }

  private static Rewrite withLastTtl(Rewrite rewrite) {
    List<Edit> edits = new ArrayList<>();
    for (Edit edit : rewrite.edits()) {
      if (edit instanceof Edit.SetTtl && edit.slot().equals(Slot.IP_TTL)) {
        edits.removeIf(earlier -> earlier.slot().equals(Slot.IP_TTL));
      }
      edits.add(edit);
    }
    return new Rewrite(edits);
  }

  private static Rewrite without(Rewrite rewrite, Predicate<Edit> unwanted) {
    return rewrite.isEmpty()
        ? rewrite
        : new Rewrite(rewrite.edits().stream().filter(unwanted.negate()).toList());
  }
}
