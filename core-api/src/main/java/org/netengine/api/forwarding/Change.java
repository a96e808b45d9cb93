package org.netengine.api.forwarding;

import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/**
 * A switch may now treat some packets otherwise.
 *
 * @param packets as they arrive there. The match may name their port
 */
public record Change(DatapathId datapath, Match packets) {}
