package org.netengine.caos.replica;

import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Fields;
import org.netengine.flow.match.Layer;

/** The bits of a packet's headers that an action may change. */
final class ChangedBits {
  private static final Bits TAG = Bits.maskOf(Field.VLAN_VID, Field.VLAN_PCP);
  private static final Bits UNDER_LABEL =
      Fields.mask(
          Fields.of(Field.ETH_TYPE) | Fields.where(it -> it.layer().compareTo(Layer.MPLS) >= 0));

  private ChangedBits() {}

  static Bits by(Action action) {
    Action plain = action instanceof Action.SetLoosely loose ? loose.edit() : action;
    if (!(plain instanceof Edit edit)) {
      return Bits.NONE;
    } else if (edit.slot().equals(Slot.VLAN)) {
      return TAG;
    } else if (edit instanceof Edit.SetField set) {
      return Bits.maskOf(set.field());
    }
    return edit instanceof Edit.Push || edit instanceof Edit.PopMpls ? UNDER_LABEL : Bits.NONE;
  }
}
