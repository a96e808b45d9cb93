package org.netengine.cluster.switches;

import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.SwitchDialer;
import org.netengine.cluster.JoinedCluster;
import org.netengine.cluster.backends.Guests;

/** What every switch of this engine shares. */
public record Surroundings(
    JoinedCluster cluster,
    EventLoop loop,
    Incidents incidents,
    Residents residents,
    Guests guests,
    TableLogs logs,
    SwitchDialer dialer) {}
