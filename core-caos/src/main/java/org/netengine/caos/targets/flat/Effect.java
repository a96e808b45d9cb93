package org.netengine.caos.targets.flat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.link.CoreRules;
import org.netengine.composition.symbolic.Derivation;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.ActionList;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Rewrite;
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
  static @Nullable Effect of(Derivation<?> derivation, Bits headers, Version version) {
    Verdict verdict = derivation.verdict();
    if (verdict == null) {
      return null;
    }
    Trace trace = derivation.trace();
    List<Copy> copies =
        verdict instanceof Verdict.Forward it && it.hasOutputs() ? it.copies() : List.of();
    HeaderView packet = TracedPacket.of(headers, trace);
    List<Action> actions =
        derivation.isExpiryWanted()
            ? decrementingFirst(derivation.soleDecrement(), copies, packet)
            : copies.isEmpty() ? List.of() : ActionList.emitting(copies, packet);
    int meter = meter(copies);
    // A rule has one meter. The core measures packets that pass several.
    if (actions == null
        || actions.size() > MAX_ACTIONS
        || !ActionCodec.canExpress(version, actions, packet)
        || (meter != 0
            && (version == Version.OF_10 || derivation.metersIn(verdict.modules()) > 1))) {
      return null;
    }
    Instructions instructions =
        actions.isEmpty()
            ? Instructions.DROP
            : new Instructions(meter, actions, false, List.of(), 0, 0, 0);
    return trace.isMatchable()
        ? new Effect(instructions, verdict.modules(), derivation.counters())
        : null;
  }

  /**
   * Actions that lower the TTL before all else, so that a packet whose TTL runs out comes to the
   * core as it arrived, with no copy sent. Null if that would change the result.
   */
  private static @Nullable List<Action> decrementingFirst(
      Edit.@Nullable DecrementTtl decrement, List<Copy> copies, HeaderView packet) {
    if (decrement == null) {
      return null;
    }
    List<Copy> rest = new ArrayList<>();
    for (Copy copy : copies) {
      List<Edit> edits = new ArrayList<>(copy.rewrite().edits());
      if (!edits.remove(decrement)) {
        return null;
      }
      rest.add(new Copy(copy.port(), new Rewrite(edits)));
    }
    List<Action> actions = ActionList.emitting(rest, packet);
    return actions == null ? null : Stream.concat(Stream.of(decrement), actions.stream()).toList();
  }

  /** Whether a packet whose TTL runs out in a rule with these actions is as it arrived. */
  static boolean expiresUntouched(List<Action> actions) {
    return !actions.isEmpty()
        && actions.get(0) instanceof Edit.DecrementTtl
        && actions.stream().skip(1).noneMatch(Edit.DecrementTtl.class::isInstance);
  }

  /** A rule's meter counts for all its copies. */
  private static int meter(List<Copy> copies) {
    for (Copy copy : copies) {
      for (Edit edit : copy.rewrite().edits()) {
        if (edit instanceof Edit.Meter meter) {
          return meter.id();
        }
      }
    }
    return 0;
  }
}
