package org.netengine.globalfib.verify;

import java.util.stream.Collectors;
import org.netengine.api.flows.Flow;
import org.netengine.api.topology.Topology;
import org.netengine.netip.Names;

/** A violation in one line, for the log. */
final class ViolationText {
  private ViolationText() {}

  static String describe(Check check, Flow flow, Topology topology) {
    String path =
        flow.path().stream()
            .map(hop -> topology.name(hop.in()))
            .collect(
                Collectors.joining(
                    " > ", "", flow.out().map(it -> " > " + topology.name(it)).orElse("")));
    return Names.printable(
        "'%s' is broken by %s on the path %s, with rules of %s"
            .formatted(
                check.invariant().text(),
                flow.packets(),
                path,
                flow.owners().isEmpty() ? "no module" : String.join(", ", flow.owners())));
  }
}
