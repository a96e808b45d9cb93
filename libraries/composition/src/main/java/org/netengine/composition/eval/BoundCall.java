package org.netengine.composition.eval;

import java.util.List;
import java.util.function.Function;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.composition.plan.Step;
import org.netengine.flow.action.Copy;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.TracedPacket;

/**
 * One call of a plan, with the module that holds it: the one named, or a standby. This is where a
 * module's verdict on a packet is defined.
 *
 * @param kept earlier holders, whose rules are consulted first
 * @param conditions those that some packet on this switch fails
 * @param shown whether the specification lets the holder know of the switch
 */
public record BoundCall<T extends ModuleView>(
    Step.Call call, List<T> kept, T holder, List<Condition> conditions, boolean shown) {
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
  public record Reading<T>(T tables, Outcome outcome) {
    /** Whether no rule of the module's has anything to say, but to ask. */
    public boolean isMiss() {
      return outcome.punt() != null && outcome.punt().miss() && outcome.copies().isEmpty();
    }
  }

  /** The same call, over other views of its modules. */
  public <U extends ModuleView> BoundCall<U> over(Function<T, U> views) {
    return new BoundCall<>(
        call, kept.stream().map(views).toList(), views.apply(holder), conditions, shown);
  }

  public EmptyResult emptyResult() {
    return call.node().emptyResult().orElse(holder.spec().emptyResult());
  }

  /** Whether the holder's word counts as it is, for every packet. */
  public boolean isPlain() {
    return !call.rulesOnly()
        && conditions.isEmpty()
        && kept.stream().allMatch(it -> it.pipeline().size() == 0)
        && !holder.spec().proactive()
        && emptyResult() == EmptyResult.ABSTAIN;
  }

  /**
   * What the tables make of a packet. They match a first fragment without its ports, as a switch
   * does. If they would drop the whole packet, its first fragment does not get past them that way.
   */
  public Reading<T> read(TracedPacket packet, Surroundings surroundings) {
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

  private Reading<T> search(TracedPacket packet, Surroundings surroundings) {
    for (T earlier : kept) {
      Outcome outcome = earlier.pipeline().process(packet, surroundings);
      if (outcome.punt() == null || !outcome.copies().isEmpty()) {
        return new Reading<>(earlier, new Outcome(outcome.copies(), null));
      }
    }
    return new Reading<>(holder, holder.pipeline().process(packet, surroundings));
  }

  public Need need(Reading<T> reading) {
    Outcome.Punt punt = reading.outcome().punt();
    if (punt == null || call.rulesOnly()) {
      return Need.NOTHING;
    }
    ModuleStatus status = holder.status();
    boolean abstains = holder.spec().proactive() && reading.isMiss();
    // A proactive module's whole tables speak for it, also those that a restart has brought back.
    boolean tablesSuffice = abstains && status.firstRules() == ModuleStatus.FirstRules.INSTALLED;
    Need untilIntroduced = shown ? Need.PATIENCE : Need.FAILURE;
    return switch (status.presence()) {
      case ABSENT -> tablesSuffice ? Need.NOTHING : Need.FAILURE;
      case FAILED -> tablesSuffice || status.ignoredOnFailure() ? Need.NOTHING : Need.FAILURE;
      case UNINTRODUCED -> untilIntroduced;
      case READY ->
          !abstains
              ? (status.wants(punt.miss() ? 0 : 1) ? Need.ANSWER : Need.NOTHING)
              : switch (status.firstRules()) {
                case INSTALLED -> Need.NOTHING;
                case PENDING -> untilIntroduced;
                case FAILED -> Need.FAILURE;
              };
    };
  }

  /**
   * The verdict of the tables alone. Sending the packet only to the controller is an abstention.
   */
  public Verdict verdict(Reading<T> reading) {
    Outcome outcome = reading.outcome();
    boolean silent = outcome.punt() != null && outcome.copies().isEmpty();
    return silent ? Verdict.ABSTAIN : verdict(reading.tables(), outcome.copies(), true);
  }

  /**
   * The verdict of a module that wants these copies sent, and drops the packet if there are none.
   */
  public Verdict verdict(T module, List<Copy> copies, boolean fromRule) {
    return copies.isEmpty()
        ? new Verdict.Drop(module.names(), call.node().veto())
        : new Verdict.Forward(module.withSwitchMeters(copies), module.names(), fromRule);
  }

  /** The verdict of a module that was asked and said nothing. */
  public Verdict silence() {
    return emptyResult() == EmptyResult.DROP ? verdict(holder, List.of(), false) : Verdict.ABSTAIN;
  }

  /** The verdict of a module whose handler threw, or whose answer was refused. */
  public Verdict incompleteAnswer() {
    return holder.status().ignoredOnFailure() ? Verdict.ABSTAIN : veto("its answer failed");
  }

  /** The verdict for want of an answer. */
  public Verdict failure() {
    return veto("not answering");
  }

  /** It is nobody's own drop, so it holds back everyone's packets. */
  private Verdict veto(String cause) {
    return new Verdict.Drop(List.of(holder.spec().name() + " (" + cause + ")"), true);
  }
}
