package org.netengine.globalfib.verify;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.netengine.api.Registration;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Hop;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.FlowTracer;

/** Finds the restricted packets that the rules alone may have brought to a fabric port. */
final class RuleOrigins implements Registration {
  private static final long MAX_STEPS = 200_000;
  private static final int MAX_KEPT = 16_384;
  private static final Bits IN_PORT = Bits.maskOf(Field.IN_PORT);

  private final Fabric fabric;
  private final Registration listening;
  private Map<PortVisit, Set<Restriction>> known = new HashMap<>();
  private List<Check> knownFor = List.of();

  RuleOrigins(Fabric fabric) {
    this.fabric = fabric;
    listening = fabric.listen(change -> forget());
  }

  private void forget() {
    known = known.isEmpty() ? known : new HashMap<>();
  }

  /** The fabric must have advanced to the present. */
  Set<Restriction> of(PortVisit visit, List<Check> checks) {
    if (known.size() == MAX_KEPT || !checks.equals(knownFor)) {
      knownFor = checks;
      forget();
    }
    return known.computeIfAbsent(visit, unused -> search(visit, checks));
  }

  private Set<Restriction> search(PortVisit visit, List<Check> checks) {
    Match origins = fabric.origins(HeaderSpace.of(visit.headers()).match());
    Set<Restriction> found = new LinkedHashSet<>();
    for (int i = 0; i < checks.size(); i++) {
      Check check = checks.get(i);
      if (!check.restricts() || !check.invariant().packets().overlaps(origins)) {
        continue;
      }
      Restriction whole = new Restriction(i, 0);
      FlowTracer tracer = new FlowTracer(fabric, MAX_STEPS);
      tracer.reportTo(
          (port, appearance, path) -> {
            if (port.equals(visit.port())
                && appearance.ignoring(IN_PORT).matches(visit.headers())) {
              found.addAll(along(path, whole, checks));
            }
          });
      for (Scope scope : Scope.atEdge(check, origins, fabric.edgePorts())) {
        if (tracer.flows(scope.port(), HeaderSpace.of(scope.packets())).stream()
                .anyMatch(flow -> flow.fate() == Fate.UNKNOWN)
            || tracer.isExhausted()) {
          found.add(whole);
          break;
        }
      }
    }
    return found;
  }

  private static Set<Restriction> along(List<Hop> path, Restriction start, List<Check> checks) {
    Set<Restriction> left = Set.of(start);
    for (Hop hop : path) {
      left = Restriction.after(hop.in(), left, checks);
      left = Restriction.after(hop.out().orElseThrow(), left, checks);
    }
    return left;
  }

  @Override
  public void close() {
    listening.close();
  }
}
