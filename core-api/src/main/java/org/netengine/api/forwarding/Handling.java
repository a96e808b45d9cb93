package org.netengine.api.forwarding;

import java.util.List;
import org.netengine.api.flows.Fate;
import org.netengine.flow.action.Copy;

/**
 * What one switch does with a packet, if the modules that it would ask say nothing.
 *
 * @param fate {@link Fate#DELIVERED} if there are copies
 * @param copies each for one port that is up
 * @param modules those whose rules say so
 * @param awaited those that would be asked, and may decide otherwise
 */
public record Handling(Fate fate, List<Copy> copies, List<String> modules, List<String> awaited) {
  public static final Handling UNKNOWN =
      new Handling(Fate.UNKNOWN, List.of(), List.of(), List.of());
}
