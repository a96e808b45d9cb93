package org.netengine.globalfib.flows;

import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.space.HeaderSpace;

/** The end of a trace. */
record TraceEnd(SwitchOutput last, Rewrite rewrite, Fate fate) implements CopyOutcome {
  Flow flowOf(HeaderSpace packets) {
    return new Flow(packets, last.path(), NetChange.of(rewrite, packets.match()), fate);
  }
}
