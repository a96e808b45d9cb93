package org.netengine.caos.plan;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Recovery;
import org.netengine.caos.module.Cast;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.caos.tables.Introduction;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Settings;
import org.netengine.flow.action.Copy;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.TracedPacket;

/**
 * One call of the composition on one switch. It is held by the module named, or by a standby. The
 * kept rules of those who held it before are consulted first.
 */
public sealed class Seat implements Step permits FrozenSeat {
  /** What happens to a packet that the tables send to the controller. */
  public enum Need {
    /** The module is asked. */
    ANSWER,
    /** Nobody is asked, and what the tables say stands. */
    NOTHING,
    /** The module is still meeting the switch. */
    PATIENCE,
    /** The module cannot answer, so the packet is dropped. */
    FAILURE
  }

  /** What some module's tables make of a packet. */
  public record Reading(ModuleTables tables, Outcome outcome) {
    /** Whether no rule of the module's has anything to say, but to ask. */
    public boolean isMiss() {
      return outcome.punt() != null && outcome.punt().miss() && outcome.copies().isEmpty();
    }
  }

  private final Node.Call call;
  private final Stage stage;
  private final Member named;
  private final List<ModuleTables> inherited;
  private final List<Condition> ownConditions;
  private final boolean rulesOnly;

  private int epoch;
  private List<ModuleTables> kept = List.of();
  private ModuleTables holder;
  private List<Condition> conditions = List.of();
  private boolean excluded;

  /** With {@code rulesOnly}, the module has left the specification and is never asked. */
  Seat(Node.Call call, Stage stage, boolean rulesOnly) {
    this.call = call;
    this.stage = stage;
    this.rulesOnly = rulesOnly;
    Roster roster = stage.roster();
    Cast cast = roster.cast();
    named = roster.member(call.module());
    inherited =
        cast.predecessorOf(call.module()).map(roster::member).map(stage.tables()).stream().toList();
    ownConditions = List.of(cast.declaration(call.module()).condition(), call.condition());
    holder = stage.tables().apply(named);
    epoch = roster.epoch() - 1;
  }

  /** The same seat, over other tables. */
  Seat(Seat other, UnaryOperator<ModuleTables> copies) {
    other.refresh();
    call = other.call;
    stage = other.stage;
    named = other.named;
    inherited = other.inherited;
    ownConditions = other.ownConditions;
    rulesOnly = other.rulesOnly;
    kept = other.kept.stream().map(copies).toList();
    holder = copies.apply(other.holder);
    conditions = other.conditions;
    excluded = other.excluded;
  }

  /** Events in flight keep their seats, and must still find a standby that has just taken over. */
  void refresh() {
    if (epoch == stage.roster().epoch()) {
      return;
    }
    epoch = stage.roster().epoch();
    List<Member> line = rulesOnly ? List.of(named) : stage.roster().succession(named);
    Member last = line.get(line.size() - 1);
    holder = stage.tables().apply(last);
    kept =
        Stream.concat(inherited.stream(), line.stream().limit(line.size() - 1L).map(stage.tables()))
            .toList();
    Stream<Condition> ofStandby =
        line.size() > 1 ? Stream.of(last.spec().condition()) : Stream.empty();
    List<Condition> all = Stream.concat(ownConditions.stream(), ofStandby).toList();
    excluded =
        all.stream().anyMatch(condition -> Conditions.neverHolds(condition, stage.datapath()));
    conditions = all.stream().filter(condition -> !Conditions.alwaysHolds(condition)).toList();
  }

  /** The module that the specification calls here. */
  String module() {
    return call.module();
  }

  /** The tables of the module that is asked. */
  public ModuleTables holder() {
    refresh();
    return holder;
  }

  /** All but the specification and the tables that this seat's verdicts depend on. */
  List<Object> circumstances() {
    Member member = holder().member();
    return List.of(
        kept,
        member,
        member.health(),
        member.generation(),
        member.spec().proactive() ? holder.introduction().stage() : 0);
  }

  boolean hasProactiveRules() {
    return holder().hasProactiveRules() || kept.stream().anyMatch(ModuleTables::hasProactiveRules);
  }

  /** Whether no earlier holder's rules come before the present one's. */
  public boolean keepsNoRules() {
    refresh();
    return kept.isEmpty();
  }

  public EmptyResult emptyResult() {
    return call.emptyResult().orElse(holder().member().spec().emptyResult());
  }

  boolean admits(TracedPacket packet, boolean ruled, Oracle oracle) {
    refresh();
    for (Condition condition : conditions) {
      boolean holds = Conditions.holds(condition, packet, ruled, oracle);
      oracle.tested(named, condition, holds);
      if (!holds) {
        return false;
      }
    }
    return !excluded;
  }

  /** Whether the holder's word counts as it is, for every packet. */
  boolean isPlain() {
    refresh();
    return !rulesOnly
        && !excluded
        && conditions.isEmpty()
        && kept.stream().allMatch(tables -> tables.pipeline().size() == 0)
        && !holder.member().spec().proactive()
        && emptyResult() == EmptyResult.ABSTAIN;
  }

  /**
   * What the tables make of a packet. They match a first fragment without its ports, as a switch
   * does. If they would drop the whole packet, its first fragment does not get past them that way.
   */
  public Reading read(TracedPacket packet, Surroundings surroundings) {
    boolean barred = packet.hidesPorts() && dropsWithPorts(packet, surroundings);
    return search(barred ? packet.showingPorts() : packet, surroundings);
  }

  private boolean dropsWithPorts(TracedPacket fragment, Surroundings surroundings) {
    Surroundings uncounted =
        new Surroundings() {
          @Override
          public boolean isLive(int port) {
            return surroundings.isLive(port);
          }
        };
    Outcome outcome = search(fragment.showingPorts(), uncounted).outcome();
    return outcome.copies().isEmpty() && outcome.punt() == null;
  }

  private Reading search(TracedPacket packet, Surroundings surroundings) {
    refresh();
    for (ModuleTables tables : kept) {
      Outcome outcome = tables.pipeline().process(packet, surroundings);
      if (outcome.punt() == null || !outcome.copies().isEmpty()) {
        return new Reading(tables, new Outcome(outcome.copies(), null));
      }
    }
    return new Reading(holder, holder.pipeline().process(packet, surroundings));
  }

  public Need need(Reading reading) {
    Outcome.Punt punt = reading.outcome().punt();
    return punt == null ? Need.NOTHING : need(punt.miss(), reading.isMiss());
  }

  /** For a packet that goes to the controller: whether by a miss, and with no output besides. */
  Need need(boolean missed, boolean saysNothing) {
    if (rulesOnly) {
      return Need.NOTHING;
    }
    Member member = holder.member();
    Introduction introduction = holder.introduction();
    boolean abstains = member.spec().proactive() && saysNothing;
    if (member.isAlive()) {
      if (abstains && introduction.hasFailed() && introduction.isMadeTo(member.link())) {
        return Need.FAILURE;
      }
      if (!introduction.isMadeTo(member.link()) || (abstains && !introduction.isComplete())) {
        return stage.roster().cast().shows(member.name(), stage.datapath())
            ? Need.PATIENCE
            : Need.FAILURE;
      }
      boolean listens = holder.settings().wants(Settings.Topic.PACKET_IN, missed ? 0 : 1);
      return abstains || !listens ? Need.NOTHING : Need.ANSWER;
    }
    // A proactive module's whole tables speak for it, also those that a restart has brought back.
    boolean ignored =
        member.health() == Member.Health.FAILED && member.recoversBy(Recovery.Ignore.class);
    return ignored || (abstains && introduction.isComplete()) ? Need.NOTHING : Need.FAILURE;
  }

  /**
   * The verdict of the tables alone. Sending the packet only to the controller is an abstention.
   */
  public Verdict verdict(Reading reading) {
    Outcome outcome = reading.outcome();
    boolean silent = outcome.punt() != null && outcome.copies().isEmpty();
    return silent ? Verdict.ABSTAIN : verdict(reading.tables(), outcome.copies(), true);
  }

  /**
   * The verdict of a module that wants these copies sent, and drops the packet if there are none.
   */
  public Verdict verdict(ModuleTables tables, List<Copy> copies, boolean fromRule) {
    List<String> module = tables.member().alone();
    return copies.isEmpty()
        ? new Verdict.Drop(module, call.veto())
        : new Verdict.Forward(tables.onSwitch(copies), module, fromRule);
  }

  /** The verdict of a module that was asked and said nothing. */
  public Verdict silence() {
    return emptyResult() == EmptyResult.DROP ? verdict(holder, List.of(), false) : Verdict.ABSTAIN;
  }

  /** The verdict of a module whose handler threw, or whose answer was refused. */
  public Verdict incompleteAnswer() {
    Member member = holder.member();
    return member.recoversBy(Recovery.Ignore.class)
        ? Verdict.ABSTAIN
        : new Verdict.Drop(List.of(member + " (its answer failed)"), true);
  }

  /** The verdict for want of an answer. It is nobody's own, so it holds back everyone's packets. */
  public Verdict failure() {
    return new Verdict.Drop(List.of(holder.member() + " (not answering)"), true);
  }
}
