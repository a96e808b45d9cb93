package org.netengine.globalfib.verify;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.flows.Flow;
import org.netengine.api.forwarding.Change;
import org.netengine.api.forwarding.Guard;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.FlowTracer;
import org.netengine.globalfib.flows.LoopFree;
import org.netengine.globalfib.flows.PendingChanges;

/**
 * Objects to a command that would make some packet break an invariant that it keeps now. What is
 * broken already stands in no command's way, so that it can be mended step by step.
 */
public final class CommandGate implements Guard {
  /** The event loop waits for the gate, so its traces are kept short. */
  private static final long MAX_STEPS = 200_000;

  /** A flood in a mesh makes countless loops, and the first few tell whether they are new. */
  private static final int LOOPS_FROM_A_PORT = 16;

  private record Suspect(Check check, CheckRun.Offence offence) {}

  private final Fabric fabric;
  private final Checks checks;
  private final PacketGate packets;

  public CommandGate(Fabric fabric, Invariants invariants, PacketGate packets) {
    this.fabric = fabric;
    this.packets = packets;
    checks = new Checks(invariants);
  }

  /** The fabric must have advanced to the present. */
  @Override
  public Optional<String> objectTo(Proposal proposal) {
    FlowTracer forLoops = new FlowTracer(fabric, MAX_STEPS, new LoopFree());
    FlowTracer forOthers = new FlowTracer(fabric, MAX_STEPS);
    List<Change> tried = new ArrayList<>(1);
    List<Suspect> suspects;
    Supplier<Optional<String>> ofPacketsInTransit;
    Registration trial = proposal.tryOut(tried::add);
    try (trial) {
      PendingChanges changes = new PendingChanges();
      tried.forEach(changes::add);
      suspects = suspects(changes, forLoops, forOthers);
      ofPacketsInTransit = packets.tryOut(tried);
    }
    FlowTracer before = new FlowTracer(fabric, MAX_STEPS);
    for (Suspect suspect : suspects) {
      Optional<HeaderSpace> harmed =
          new CheckRun(suspect.check, before).partNowInOrder(suspect.offence);
      if (harmed.isPresent() && !before.isExhausted()) {
        Flow flow = suspect.offence.violation().flow();
        Flow shown = new Flow(harmed.get(), flow.path(), flow.rewrite(), flow.fate());
        return Optional.of(
            "with it, " + ViolationText.describe(suspect.check, shown, fabric.topology()));
      }
    }
    return Stream.of(forLoops, forOthers, before).anyMatch(FlowTracer::isExhausted)
        ? Optional.of("its packets take too many ways to check them against the invariants")
        : ofPacketsInTransit.get();
  }

  private List<Suspect> suspects(
      PendingChanges changes, FlowTracer forLoops, FlowTracer forOthers) {
    List<Suspect> suspects = new ArrayList<>();
    Set<Match> origins = new HashSet<>();
    while (!changes.isEmpty()) {
      Change change = changes.remove();
      for (Check check : checks(true)) {
        search(check, Scope.ofLoops(check, change, fabric), forLoops, suspects);
      }
      if (!checks(false).isEmpty()) {
        origins.add(fabric.origins(change.packets()));
      }
    }
    List<SwitchPort> edgePorts = origins.isEmpty() ? List.of() : fabric.edgePorts();
    for (Check check : checks(false)) {
      origins.forEach(it -> search(check, Scope.atEdge(check, it, edgePorts), forOthers, suspects));
    }
    return suspects;
  }

  private static void search(
      Check check, List<Scope> scopes, FlowTracer tracer, List<Suspect> into) {
    for (Scope scope : scopes) {
      long enough = check.seeksLoops() ? into.size() + LOOPS_FROM_A_PORT : Integer.MAX_VALUE;
      new CheckRun(check, tracer)
          .search(
              scope.port(),
              HeaderSpace.of(scope.packets()),
              offence -> into.add(new Suspect(check, offence)) && into.size() < enough);
    }
  }

  private List<Check> checks(boolean ofLoops) {
    return checks.in(fabric.topology()).stream().filter(it -> it.seeksLoops() == ofLoops).toList();
  }
}
