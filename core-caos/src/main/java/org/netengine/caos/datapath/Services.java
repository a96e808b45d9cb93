package org.netengine.caos.datapath;

import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.routing.RequestRouter;
import org.netengine.caos.link.PacketScreen;
import org.netengine.caos.module.Roster;
import org.netengine.caos.plan.Policies;
import org.netengine.caos.tables.MemoryBudget;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.transaction.Backlog;

/** What every switch shares. */
public record Services(
    EventLoop loop,
    RequestRouter router,
    Incidents incidents,
    Roster roster,
    Policies policies,
    Backlog backlog,
    Introductions.Host host,
    MemoryBudget budget,
    ModuleTables.Listener journal,
    PacketScreen screen,
    Limits limits) {}
