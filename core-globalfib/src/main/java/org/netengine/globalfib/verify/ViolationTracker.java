package org.netengine.globalfib.verify;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.Hop;
import org.netengine.api.flows.Violation;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.FlowTracer;
import org.netengine.globalfib.flows.LoopFree;
import org.netengine.globalfib.flows.PortScope;
import org.netengine.netip.DatapathId;

/** Keeps the violations of one invariant up to date: one for each path, or for each loop. */
final class ViolationTracker {
  /** So many certain violations are kept, and as many others. */
  private static final int MAX_KEPT = 20;

  private static final long MAX_STEPS = 1_000_000;

  private final Check check;
  private final Fabric fabric;
  private final Consumer<Violation> whenFound;
  private final Set<Scope> due = new LinkedHashSet<>();
  private final Map<Object, Violation> certain = new LinkedHashMap<>();
  private final Map<Object, Violation> possible = new LinkedHashMap<>();
  private final LoopFree loopFree = new LoopFree();
  private boolean skippedSome;
  private boolean cutShort;

  ViolationTracker(Check check, Fabric fabric, Consumer<Violation> whenFound) {
    this.check = check;
    this.fabric = fabric;
    this.whenFound = whenFound;
    startOver();
  }

  Check check() {
    return check;
  }

  void schedule(List<Scope> scopes) {
    due.addAll(scopes);
  }

  private void startOver() {
    skippedSome = false;
    cutShort = false;
    due.clear();
    schedule(Scope.whole(check, fabric));
  }

  /** Forgets the violations that changes have cured, and looks for those that they stood for. */
  void review() {
    loopFree.forget();
    List<Violation> cured = violations().filter(it -> !persists(it)).toList();
    certain.values().removeAll(cured);
    possible.values().removeAll(cured);
    if (cutShort || (skippedSome && !cured.isEmpty())) {
      startOver();
      return;
    }
    for (Violation violation : cured) {
      List<Hop> path = violation.flow().path();
      SwitchPort port = path.get(check.seeksLoops() ? path.size() - 1 : 0).in();
      if (isStart(port)) {
        due.add(new Scope(port, check.invariant().packets()));
      }
    }
  }

  private boolean isStart(SwitchPort port) {
    return check.seeksLoops()
        ? fabric.fabricPorts(port.datapath()).contains(port)
        : fabric.edgePorts().contains(port);
  }

  private boolean persists(Violation violation) {
    Flow flow = violation.flow();
    boolean[] found = {false};
    if (isStart(flow.in())) {
      new CheckRun(check, new FlowTracer(fabric, MAX_STEPS))
          .search(
              flow.in(),
              HeaderSpace.of(flow.packets().sample().orElseThrow()),
              offence -> {
                found[0] = isAlike(offence.violation(), violation);
                return !found[0];
              });
    }
    return found[0];
  }

  private static boolean isAlike(Violation a, Violation b) {
    return a.certain() == b.certain()
        && a.flow().fate() == b.flow().fate()
        && a.flow().path().equals(b.flow().path());
  }

  /** Traces one scope, and returns false if none was due. */
  boolean step() {
    if (due.isEmpty()) {
      return false;
    }
    if (cutShort || certain.size() == MAX_KEPT) {
      skippedSome = true;
      due.clear();
      return true;
    }
    Scope scope = due.iterator().next();
    due.remove(scope);
    FlowTracer tracer = new FlowTracer(fabric, MAX_STEPS, check.seeksLoops() ? loopFree : null);
    new CheckRun(check, tracer)
        .search(scope.port(), HeaderSpace.of(scope.packets()), it -> note(it.violation()));
    cutShort = tracer.isExhausted();
    return true;
  }

  /** Returns whether there is room for more. */
  private boolean note(Violation violation) {
    Map<Object, Violation> kept = violation.certain() ? certain : possible;
    if (kept.size() < MAX_KEPT && kept.putIfAbsent(keyOf(violation.flow()), violation) == null) {
      whenFound.accept(violation);
    }
    skippedSome |= kept.size() == MAX_KEPT;
    return certain.size() < MAX_KEPT;
  }

  /** The ports of a loop are the same wherever its trace began. */
  private Object keyOf(Flow flow) {
    if (!check.seeksLoops()) {
      return flow.path();
    }
    List<SwitchPort> ports = flow.path().stream().map(Hop::in).toList();
    SwitchPort lastOut = flow.path().get(ports.size() - 1).out().orElseThrow();
    SwitchPort revisited = fabric.topology().linkFrom(lastOut).orElseThrow().to();
    return Set.copyOf(ports.subList(ports.indexOf(revisited), ports.size()));
  }

  private Stream<Violation> violations() {
    return Stream.concat(certain.values().stream(), possible.values().stream());
  }

  boolean isInDoubt() {
    return !certain.isEmpty() || !possible.isEmpty();
  }

  Finding finding() {
    return new Finding(
        check.invariant().text(),
        violations().toList(),
        skippedSome,
        check.unknown().or(this::obstacle));
  }

  private Optional<String> obstacle() {
    if (cutShort) {
      return Optional.of("its packets take too many ways to trace them all");
    }
    Optional<DatapathId> absent =
        Stream.concat(check.from().stream(), check.to().stream())
            .map(PortScope::datapath)
            .filter(id -> !fabric.switches().contains(id))
            .findFirst();
    if (absent.isPresent()) {
      return Optional.of("switch " + fabric.topology().name(absent.get()) + " is not connected");
    }
    boolean idle =
        check.invariant().kind() == Invariant.Kind.REACH && Scope.whole(check, fabric).isEmpty();
    return idle ? Optional.of("no port that it starts at is up") : Optional.empty();
  }
}
