package org.netengine.caos.explain;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Explanation.Basis;
import org.netengine.api.composition.Explanation.Finding;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.caos.link.Ports;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.Silence;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.CounterTrail;
import org.netengine.composition.eval.Oracle;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.TracedPacket;

/** Evaluates one packet from the modules' tables alone, and writes down each step. */
final class PacketExplainer implements Oracle<ModuleTables> {
  private final Ports ports;
  private final List<Silence> silences;
  private final boolean rehearsal;
  private final List<Finding> findings = new ArrayList<>();
  private final Set<String> awaited = new LinkedHashSet<>();

  /**
   * Prepares one evaluation.
   *
   * @param silences of the modules that were asked about this flow before
   * @param rehearsal whether the plan is not in force, and so would wait for its absent modules
   */
  PacketExplainer(Ports ports, List<Silence> silences, boolean rehearsal) {
    this.ports = ports;
    this.silences = silences;
    this.rehearsal = rehearsal;
  }

  List<Finding> findings() {
    return findings;
  }

  List<String> awaited() {
    return List.copyOf(awaited);
  }

  @Override
  public void decide(
      BoundCall<ModuleTables> boundCall, TracedPacket packet, Consumer<Verdict> then) {
    ModuleState member = boundCall.holder().member();
    Searches searches = new Searches();
    BoundCall.Reading<ModuleTables> reading = boundCall.read(packet, searches);
    searches.describe(reading.tables());

    Basis basis = basis(boundCall, reading, packet);
    Verdict verdict =
        switch (basis) {
          case TABLES -> boundCall.verdict(reading);
          case FAILURE -> boundCall.failure();
          case SILENCE, ASSUMPTION ->
              reading.outcome().copies().isEmpty()
                  ? boundCall.silence()
                  : boundCall.verdict(reading);
        };
    if (basis == Basis.ASSUMPTION) {
      awaited.add(member.name());
    }
    findings.add(new Explanation.Decided(member.name(), verdict, basis));
    then.accept(verdict);
  }

  private Basis basis(
      BoundCall<ModuleTables> boundCall,
      BoundCall.Reading<ModuleTables> reading,
      TracedPacket packet) {
    ModuleState member = boundCall.holder().member();
    return switch (boundCall.need(reading)) {
      case NOTHING -> Basis.TABLES;
      case FAILURE ->
          rehearsal && member.health() != ModuleState.Health.FAILED
              ? Basis.ASSUMPTION
              : Basis.FAILURE;
      case ANSWER, PATIENCE ->
          reading.isMiss() && silences.contains(Silence.of(member, packet))
              ? Basis.SILENCE
              : Basis.ASSUMPTION;
    };
  }

  @Override
  public void tested(@Nullable String module, Condition condition, boolean holds) {
    findings.add(new Explanation.Tested(Optional.ofNullable(module), condition, holds));
  }

  @Override
  public void settled(Conflict conflict) {
    findings.add(new Explanation.Settled(conflict));
  }

  @Override
  public boolean floods(int port) {
    return ports.floods(port);
  }

  /** The look-ups of one bound call. They are never credited to any counter. */
  private final class Searches extends CounterTrail {
    private final Map<FlowTable, Optional<Rule>> found = new LinkedHashMap<>();

    Searches() {
      super(ports);
    }

    @Override
    public void lookedUp(FlowTable table, TracedPacket packet, @Nullable Rule rule) {
      found.put(table, Optional.ofNullable(rule));
    }

    /** Leaves out the tables of earlier holders of the bound call that had nothing to say. */
    void describe(ModuleTables tables) {
      ModuleState member = tables.member();
      for (int id = 0; id < tables.pipeline().tableCount(); id++) {
        Optional<Rule> rule = found.get(tables.pipeline().table(id));
        if (rule != null) {
          findings.add(
              new Explanation.LookedUp(
                  member.name(), id, rule.map(it -> Listings.describe(member, it))));
        }
      }
    }
  }
}
