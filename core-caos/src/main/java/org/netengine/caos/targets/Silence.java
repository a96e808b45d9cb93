package org.netengine.caos.targets;

import org.netengine.caos.module.ModuleState;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.trace.TracedPacket;

/**
 * A module was asked about a packet and said nothing.
 *
 * @param generation the module's at that time
 * @param seen how the packet had been changed when it got there
 */
public record Silence(ModuleState member, int generation, Rewrite seen) {
  public static Silence of(ModuleState member, TracedPacket packet) {
    return new Silence(member, member.generation(), packet.rewrite());
  }
}
