package org.netengine.caos.cache;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.ActionList;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.openflow.ActionCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * A derived result, in a form that a switch can take.
 *
 * @param needed the bits that the rule must match
 */
record Recipe(
    Derivation derivation, Instructions instructions, List<String> decidedBy, Bits needed) {
  /**
   * Null if a module must be asked, or if this version of OpenFlow cannot do what the result says.
   */
  static @Nullable Recipe of(Derivation derivation, Bits headers, Version version) {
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
          || !ActionCodec.canExpress(version, actions, packet)
          || (meter != 0 && version == Version.OF_10)) {
        return null;
      }
      instructions = new Instructions(meter, actions, false, List.of(), 0, 0, 0);
    }
    return trace.isMatchable()
        ? new Recipe(derivation, instructions, verdict.modules(), trace.consulted())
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
