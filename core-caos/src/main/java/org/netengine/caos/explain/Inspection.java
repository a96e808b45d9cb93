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
import org.netengine.caos.Listings;
import org.netengine.caos.cache.Silence;
import org.netengine.caos.link.Ports;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Seat;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.TracedPacket;

/** Evaluates one packet from the modules' tables alone, and writes down each step. */
final class Inspection implements Oracle {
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
  Inspection(Ports ports, List<Silence> silences, boolean rehearsal) {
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
  public void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then) {
    Member member = seat.holder().member();
    Searches searches = new Searches();
    Seat.Reading reading = seat.read(packet, searches);
    searches.describe(reading.tables());

    Basis basis = basis(seat, reading, packet);
    Verdict verdict =
        switch (basis) {
          case TABLES -> seat.verdict(reading);
          case FAILURE -> seat.failure();
          case SILENCE, ASSUMPTION ->
              reading.outcome().copies().isEmpty() ? seat.silence() : seat.verdict(reading);
        };
    if (basis == Basis.ASSUMPTION) {
      awaited.add(member.name());
    }
    findings.add(new Explanation.Decided(member.name(), verdict, basis));
    then.accept(verdict);
  }

  private Basis basis(Seat seat, Seat.Reading reading, TracedPacket packet) {
    Member member = seat.holder().member();
    return switch (seat.need(reading)) {
      case NOTHING -> Basis.TABLES;
      case FAILURE ->
          rehearsal && member.health() != Member.Health.FAILED ? Basis.ASSUMPTION : Basis.FAILURE;
      case ANSWER, PATIENCE ->
          reading.isMiss() && silences.contains(Silence.of(member, packet))
              ? Basis.SILENCE
              : Basis.ASSUMPTION;
    };
  }

  @Override
  public void tested(@Nullable Member module, Condition condition, boolean holds) {
    findings.add(
        new Explanation.Tested(Optional.ofNullable(module).map(Member::name), condition, holds));
  }

  @Override
  public void settled(Conflict conflict) {
    findings.add(new Explanation.Settled(conflict));
  }

  @Override
  public boolean floods(int port) {
    return ports.floods(port);
  }

  /** The look-ups of one seat. They are never credited to any counter. */
  private final class Searches extends Visit {
    private final Map<FlowTable, Optional<Rule>> found = new LinkedHashMap<>();

    Searches() {
      super(ports);
    }

    @Override
    public void lookedUp(FlowTable table, TracedPacket packet, @Nullable Rule rule) {
      found.put(table, Optional.ofNullable(rule));
    }

    /** Leaves out the tables of earlier holders of the seat that had nothing to say. */
    void describe(ModuleTables tables) {
      Member member = tables.member();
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
