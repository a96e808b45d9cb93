package org.netengine.globalfib.flows;

import org.netengine.api.flows.Hop;

/** A switch has handled packets that arrived. */
record Departure(Arrival arrival, Hop hop) {}
