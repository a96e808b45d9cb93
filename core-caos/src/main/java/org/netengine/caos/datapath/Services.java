package org.netengine.caos.datapath;

import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.routing.RequestRouter;
import org.netengine.caos.link.PacketScreen;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.packetin.Backlog;
import org.netengine.caos.vswitch.ConflictLog;
import org.netengine.caos.vswitch.MemoryBudget;
import org.netengine.caos.vswitch.ModuleTables;

/** What every switch shares. */
public record Services(
    EventLoop loop,
    RequestRouter router,
    Incidents incidents,
    ModuleRegistry registry,
    ConflictLog conflicts,
    Backlog backlog,
    SwitchHandshakes.Host host,
    MemoryBudget budget,
    ModuleTables.Listener journal,
    PacketScreen screen,
    Limits limits) {}
