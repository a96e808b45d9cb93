package org.netengine.bench;

import java.util.ArrayList;
import java.util.List;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.netip.DatapathId;

/**
 * A fat tree of switches with eight ports: 32 at the edge, 32 that aggregate and 16 in the core.
 * Below the core, the first half of a switch's ports lead down.
 */
final class FatTree {
  static final int PORTS = 8;
  private static final int HALF = PORTS / 2;
  private static final int LAYER = PORTS * HALF;
  static final int HOSTS = LAYER * HALF;
  static final int SWITCHES = 2 * LAYER + HALF * HALF;

  private FatTree() {}

  /** Switches count from 0 here, from the edge up. */
  static DatapathId id(int index) {
    return new DatapathId(index + 1);
  }

  static Topology topology() {
    List<Link> links = new ArrayList<>();
    for (int lower = 0; lower < LAYER; lower++) {
      int pod = lower / HALF;
      int place = lower % HALF;
      for (int up = 0; up < HALF; up++) {
        cable(links, port(lower, HALF + up), port(LAYER + pod * HALF + up, place));
        cable(links, port(LAYER + lower, HALF + up), port(2 * LAYER + place * HALF + up, pod));
      }
    }
    return new Topology(List.of(), links, List.of());
  }

  private static SwitchPort port(int index, int portIndex) {
    return new SwitchPort(id(index), portIndex + 1);
  }

  private static void cable(List<Link> links, SwitchPort a, SwitchPort b) {
    links.add(new Link(a, b, true));
    links.add(new Link(b, a, true));
  }

  /** The port of a switch towards a host. Where the way is up, the choice picks one of four. */
  static int portTowards(int host, int index, int choice) {
    int edge = host / HALF;
    int up = HALF + Math.floorMod(choice, HALF);
    if (index < LAYER) {
      return 1 + (index == edge ? host % HALF : up);
    } else if (index < 2 * LAYER) {
      return 1 + ((index - LAYER) / HALF == edge / HALF ? edge % HALF : up);
    }
    return 1 + edge / HALF;
  }
}
