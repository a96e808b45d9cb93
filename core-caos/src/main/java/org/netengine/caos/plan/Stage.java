package org.netengine.caos.plan;

import java.util.function.Function;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.netip.DatapathId;

/**
 * Where a plan is played.
 *
 * @param tables each module's tables on this switch
 */
public record Stage(DatapathId datapath, Roster roster, Function<Member, ModuleTables> tables) {}
