package org.netengine.caos.replica;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.flows.Fate;
import org.netengine.api.forwarding.Handling;
import org.netengine.caos.plan.Evaluation;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Seat;
import org.netengine.flow.action.Copy;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.TracedPacket;

/**
 * One evaluation of a switch's plan for a set of packets. It is told what each look-up finds, and
 * stops at the first that it has not been told about. A module that would be asked says nothing.
 */
final class Way implements Oracle, Surroundings {
  /** A look-up, and the packets as they stand there. */
  record Fork(Choices choices, TracedPacket packet) {}

  private final SwitchCopy copy;
  private final Iterator<Optional<Choices.Choice>> script;
  private final List<String> awaited = new ArrayList<>(0);
  private final List<String> fellThrough = new ArrayList<>(0);
  private @Nullable Fork fork;
  private boolean lastMissed;
  private Verdict verdict = Verdict.ABSTAIN;

  Way(
      SwitchCopy copy,
      SwitchCopy.Program program,
      TracedPacket packet,
      List<Optional<Choices.Choice>> script) {
    this.copy = copy;
    this.script = script.iterator();
    Evaluation.run(program.root(), packet, program.plugins().policies(), this, it -> verdict = it);
  }

  /** The look-up at which it stopped, if it did not reach a verdict. */
  @Nullable Fork fork() {
    return fork;
  }

  boolean asksAnybody() {
    return !awaited.isEmpty();
  }

  private Optional<Choices.Choice> choose(Choices choices, TracedPacket packet) {
    if (script.hasNext()) {
      return script.next();
    }
    fork = fork == null ? new Fork(choices, packet) : fork;
    return Optional.empty();
  }

  @Override
  public @Nullable Rule lookUp(FlowTable table, TracedPacket packet) {
    Rule found = choose(copy.rulesOf(table), packet).map(choice -> choice.rule).orElse(null);
    lastMissed = found == null;
    return found;
  }

  @Override
  public boolean isInAny(List<Match> matches, TracedPacket packet) {
    return choose(copy.anyOf(matches), packet).isPresent();
  }

  @Override
  public boolean isLive(int port) {
    return copy.ports().live().contains(port);
  }

  @Override
  public boolean floods(int port) {
    return !copy.ports().unflooded().contains(port);
  }

  @Override
  public void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then) {
    Seat.Reading reading = fork == null ? seat.read(packet, this) : null;
    if (reading == null || fork != null) {
      return;
    }
    String module = reading.tables().member().name();
    if (seat.need(reading) != Seat.Need.NOTHING && reading.outcome().copies().isEmpty()) {
      awaited.add(module);
      then.accept(seat.silence());
    } else {
      if (lastMissed) {
        fellThrough.add(module);
      }
      then.accept(seat.verdict(reading));
    }
  }

  /**
   * What the verdict comes to on this switch.
   *
   * @param answered whether the modules have been asked about these packets, and said nothing
   */
  Handling handling(int ingress, boolean answered) {
    Set<Copy> copies = new LinkedHashSet<>();
    List<Copy> outputs = verdict instanceof Verdict.Forward it ? it.copies() : List.of();
    outputs.forEach(output -> copy.ports().resolve(output, ingress, copies));
    List<String> open = answered ? List.of() : awaited.stream().distinct().toList();
    List<String> modules = new ArrayList<>(verdict.modules());
    modules.removeAll(open);
    Fate fate;
    if (!copies.isEmpty()) {
      fate = Fate.DELIVERED;
    } else if (verdict instanceof Verdict.Drop && !fellThrough.containsAll(modules)) {
      fate = Fate.DROPPED;
    } else if (outputs.stream().anyMatch(output -> copy.ports().isDead(output.port()))) {
      fate = Fate.LOST;
    } else {
      fate = open.isEmpty() ? Fate.DISCARDED : Fate.PENDING;
    }
    return new Handling(fate, List.copyOf(copies), List.copyOf(modules), open);
  }
}
