package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.Hop;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.space.HeaderSpace;

/** The end of a trace. */
record Ending(Departure last, Rewrite rewrite, Fate fate) implements Leg {
  Flow flowOf(HeaderSpace packets) {
    List<Hop> path = new ArrayList<>();
    for (Departure step = last; step != null; step = step.arrival().from()) {
      path.add(step.hop());
    }
    Collections.reverse(path);
    return new Flow(packets, path, NetChange.of(rewrite, packets.match()), fate);
  }
}
