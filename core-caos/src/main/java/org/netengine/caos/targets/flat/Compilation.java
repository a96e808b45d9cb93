package org.netengine.caos.targets.flat;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.EmptyResult;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.targets.Silence;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.symbolic.Derivation;
import org.netengine.composition.symbolic.Exploration;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Fields;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** All that the rules of one switch are derived from. */
record Compilation(BoundPlan plan, Ports ports, TagDepth tagDepth) {
  /** Derives the result of one packet. The silences stand in for modules whose tables miss. */
  Derivation<ModuleTables> derive(Bits headers, List<Silence> silences) {
    Trace trace = tagDepth.depth() > 1 ? Trace.seeingInnerTags() : new Trace();
    return run(
        new Derivation<>(
            plan, ports, (call, reading, packet) -> assume(silences, call, reading, packet), trace),
        headers);
  }

  private static @Nullable Verdict assume(
      List<Silence> silences,
      BoundCall<ModuleTables> call,
      BoundCall.Reading<ModuleTables> reading,
      TracedPacket packet) {
    if (!reading.isMiss() || !silences.contains(Silence.of(call.holder().member(), packet))) {
      return null;
    }
    if (call.emptyResult() != EmptyResult.IGNORE) {
      packet.consult(Fields.flowMask(packet.headers()));
    }
    return call.silence();
  }

  /** Explores a cell. Where the switch can tell them, packets with two tags are excepted. */
  Exploration<ModuleTables> explore(Cell cell) {
    Trace trace = tagDepth.depth() > 1 ? Trace.seeingInnerTags() : Trace.assumingOneTag();
    Exploration<ModuleTables> exploration =
        new Exploration<>(plan, ports, (call, reading, packet) -> null, trace, cell.script());
    return cell.exact ? run(exploration, cell.region.value()) : exploration;
  }

  private <D extends Derivation<ModuleTables>> D run(D derivation, Bits headers) {
    derivation.run(TracedPacket.of(headers, derivation.trace()));
    if (derivation.trace().hasPoppedTag()) {
      tagDepth.require();
    }
    return derivation;
  }
}
