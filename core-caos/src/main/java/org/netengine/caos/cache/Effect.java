package org.netengine.caos.cache;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.link.CoreRules;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.ActionList;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.openflow.ActionCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Counted;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * What a rule of the core's does.
 *
 * @param counters those in the modules' tables that its packets count for
 */
record Effect(Instructions instructions, List<String> decidedBy, List<Counted> counters) {
  /** This many of the longest kind fit into one FLOW_MOD. */
  private static final int MAX_ACTIONS = 2048;

  /** The core counts such packets itself. */
  static final Effect TO_CORE =
      new Effect(CoreRules.TABLE_MISS.instructions(), List.of(), List.of());

  /**
   * Null if a module must be asked, or if this version of OpenFlow cannot do what the result says.
   * The bits of the packet that it takes to express the result are added to the derivation's trace.
   */
  static @Nullable Effect of(Derivation derivation, Bits headers, Version version) {
    Verdict verdict = derivation.verdict();
    if (verdict == null) {
      return null;
    }
    Trace trace = derivation.trace();
    Instructions instructions = Instructions.DROP;
    if (verdict instanceof Verdict.Forward forward && forward.hasOutputs()) {
      HeaderView packet = TracedPacket.of(headers, trace);
      List<Action> actions = ActionList.emitting(forward.copies(), packet);
      int meter = meter(forward);
      if (actions == null
          || actions.size() > MAX_ACTIONS
          || !ActionCodec.canExpress(version, actions, packet)
          || (meter != 0 && version == Version.OF_10)) {
        return null;
      }
      instructions = new Instructions(meter, actions, false, List.of(), 0, 0, 0);
    }
    return trace.isMatchable()
        ? new Effect(instructions, verdict.modules(), derivation.counters())
        : null;
  }

  /** A rule has one meter, so that of the first copy with one counts for all. */
  private static int meter(Verdict.Forward verdict) {
    for (Copy copy : verdict.copies()) {
      for (Edit edit : copy.rewrite().edits()) {
        if (edit instanceof Edit.Meter meter) {
          return meter.id();
        }
      }
    }
    return 0;
  }
}
