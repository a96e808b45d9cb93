package org.netengine.globalfib.verify;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.netengine.api.topology.SwitchPort;
import org.netengine.globalfib.flows.PortScope;

/**
 * An {@code isolate} or a {@code waypoint} that applies to a packet, for where it has entered.
 *
 * @param check its place in the file
 * @param passed how many of its waypoints the packet has behind it
 */
record Restriction(int check, int passed) {
  /** Those that still apply once the packet has passed a port. */
  static Set<Restriction> after(SwitchPort port, Set<Restriction> before, List<Check> checks) {
    Set<Restriction> left = new LinkedHashSet<>();
    for (Restriction each : before) {
      List<List<PortScope>> via = checks.get(each.check).via();
      int passed = each.passed;
      while (passed < via.size() && via.get(passed).stream().anyMatch(it -> it.contains(port))) {
        passed++;
      }
      if (via.isEmpty() || passed < via.size()) {
        left.add(new Restriction(each.check, passed));
      }
    }
    return left;
  }
}
