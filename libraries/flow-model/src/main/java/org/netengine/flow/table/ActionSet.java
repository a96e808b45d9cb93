package org.netengine.flow.table;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;

/** The actions that wait for the end of a pipeline: one of each type, run in a fixed order. */
final class ActionSet {
  private static final int FIELDS = 10;
  private static final int QUEUE = FIELDS + Field.ALL.size() + 2;
  private static final int GROUP = QUEUE + 1;
  private static final int OUTPUT = GROUP + 1;

  private final SortedMap<Integer, Action> byTurn = new TreeMap<>();

  static List<Action> ordered(List<Action> actions) {
    ActionSet set = new ActionSet();
    actions.forEach(action -> set.byTurn.put(turn(action), action));
    if (set.byTurn.containsKey(GROUP)) {
      set.byTurn.remove(OUTPUT);
    }
    return List.copyOf(set.byTurn.values());
  }

  /** The order of OpenFlow 1.3, section 5.10. */
  private static int turn(Action action) {
    if (action instanceof Edit.PopVlan) {
      return 0;
    } else if (action instanceof Edit.PopMpls) {
      return 1;
    } else if (action instanceof Edit.Push push) {
      return EtherType.isMpls(push.etherType()) ? 2 : 3;
    } else if (action instanceof Edit.DecrementTtl decrement) {
      return decrement.layer() == Layer.MPLS ? 5 : 4;
    } else if (action instanceof Edit.SetField set) {
      return FIELDS + set.field().ordinal();
    } else if (action instanceof Edit.SetTtl set) {
      return set.layer() == Layer.MPLS ? QUEUE - 1 : QUEUE - 2;
    } else if (action instanceof Edit.SetQueue) {
      return QUEUE;
    }
    return action instanceof Action.ToGroup ? GROUP : OUTPUT;
  }
}
