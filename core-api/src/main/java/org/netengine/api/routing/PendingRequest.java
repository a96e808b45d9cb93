package org.netengine.api.routing;

import java.time.Duration;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/**
 * A request that waits for a switch's answer.
 *
 * @param askerXid the XID that the sender chose
 * @param switchXid the XID that the switch saw
 */
public record PendingRequest(
    DatapathId datapath, String asker, Kind kind, int askerXid, int switchXid, Duration age) {}
