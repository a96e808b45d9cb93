package org.netengine.api.network;

import java.time.Duration;
import java.util.Set;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.ModuleId;

/**
 * A module as an operator sees it.
 *
 * @param silence the time since its backend last sent anything
 */
public record ModuleInfo(
    String name,
    ModuleId id,
    String backend,
    Set<Version> versions,
    boolean connected,
    Duration silence) {}
