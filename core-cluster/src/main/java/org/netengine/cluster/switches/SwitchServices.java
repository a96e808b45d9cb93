package org.netengine.cluster.switches;

import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.SwitchDialer;
import org.netengine.cluster.backends.ClusterBackends;
import org.netengine.cluster.membership.JoinedCluster;

/** What every switch of this engine shares. */
public record SwitchServices(
    JoinedCluster cluster,
    EventLoop loop,
    Incidents incidents,
    OwnedSwitchListeners ownedListeners,
    ClusterBackends clusterBackends,
    TableLogs logs,
    SwitchDialer dialer) {}
