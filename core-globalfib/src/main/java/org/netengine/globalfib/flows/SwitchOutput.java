package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.netengine.api.flows.Hop;

/** A switch has handled packets that arrived. */
record SwitchOutput(Ingress arrival, Hop hop) {
  /** The hops from the start of the trace, up to this one. */
  List<Hop> path() {
    List<Hop> path = new ArrayList<>();
    for (SwitchOutput step = this; step != null; step = step.arrival().from()) {
      path.add(step.hop());
    }
    Collections.reverse(path);
    return path;
  }
}
