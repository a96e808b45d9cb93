package org.netengine.caos.replica;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.flows.Fate;
import org.netengine.api.forwarding.Handling;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.ModuleView;
import org.netengine.composition.eval.Program;
import org.netengine.composition.symbolic.Exploration;
import org.netengine.flow.action.Copy;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * What a switch does with the packets of one {@link Exploration}. A module that would be asked says
 * nothing.
 */
final class RegionHandling {
  private final PortsCopy ports;
  private final List<String> awaited = new ArrayList<>(0);
  private final Exploration<ModuleView> exploration;

  RegionHandling(
      Program.Frozen program,
      PortsCopy ports,
      TracedPacket packet,
      Trace trace,
      List<Exploration.Finding> script) {
    this.ports = ports;
    exploration =
        new Exploration<>(
            program, ports, (call, reading, seen) -> assume(call, reading), trace, script);
    exploration.run(packet);
  }

  private Verdict assume(BoundCall<ModuleView> call, BoundCall.Reading<ModuleView> reading) {
    if (!reading.outcome().copies().isEmpty()) {
      return call.verdict(reading);
    }
    awaited.add(reading.tables().spec().name());
    return call.silence();
  }

  /** The look-up at which it stopped, if it did not reach a verdict. */
  Exploration.@Nullable Fork fork() {
    return exploration.fork();
  }

  boolean asksAnybody() {
    return !awaited.isEmpty();
  }

  /**
   * What the verdict comes to on this switch.
   *
   * @param answered whether the modules have been asked about these packets, and said nothing
   */
  Handling handling(int ingress, boolean answered) {
    Verdict verdict = Objects.requireNonNull(exploration.verdict());
    Set<Copy> copies = new LinkedHashSet<>();
    List<Copy> outputs = verdict instanceof Verdict.Forward it ? it.copies() : List.of();
    outputs.forEach(output -> ports.resolve(output, ingress, copies));
    List<String> open = answered ? List.of() : awaited.stream().distinct().toList();
    List<String> modules = new ArrayList<>(verdict.modules());
    modules.removeAll(open);
    Fate fate;
    if (!copies.isEmpty()) {
      fate = Fate.DELIVERED;
    } else if (verdict instanceof Verdict.Drop && !exploration.fellThrough().containsAll(modules)) {
      fate = Fate.DROPPED;
    } else if (outputs.stream().anyMatch(output -> ports.isDead(output.port()))) {
      fate = Fate.LOST;
    } else {
      fate = open.isEmpty() ? Fate.DISCARDED : Fate.PENDING;
    }
    return new Handling(fate, List.copyOf(copies), List.copyOf(modules), open);
  }
}
