package org.netengine.management.web;

import org.netengine.api.composition.Composer;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.flows.Verifier;
import org.netengine.api.hive.Hives;
import org.netengine.api.network.Network;
import org.netengine.api.state.StateStore;
import org.netengine.api.topology.TopologyService;

/** The services that the routes read. */
public record Sources(
    Network network,
    Composer composer,
    TopologyService topology,
    FlowDatabase flows,
    Verifier verifier,
    Hives hives,
    StateStore store) {}
