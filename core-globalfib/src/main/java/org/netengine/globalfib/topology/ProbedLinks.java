package org.netengine.globalfib.topology;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;

/** The links that probes have found. Time is counted in rounds of probes. */
final class ProbedLinks {
  /** A link is down once so many probes in a row are lost. */
  static final int LOST_PROBES = 3;

  /** Until then its ports stay fabric ports, so that a short failure makes no hosts of switches. */
  private static final int REMEMBERED_ROUNDS = 30;

  private static final class Cable {
    final SwitchPort to;
    int silentRounds;

    Cable(SwitchPort to) {
      this.to = to;
    }

    boolean isHeard() {
      return silentRounds <= LOST_PROBES;
    }
  }

  private final Map<SwitchPort, Cable> byStart = new HashMap<>();

  /** Notes a probe, and says whether that is news. */
  boolean heard(SwitchPort from, SwitchPort to) {
    boolean news = !isHeard(from, to);
    byStart.put(from, new Cable(to));
    return news;
  }

  boolean isHeard(SwitchPort from, SwitchPort to) {
    Cable cable = byStart.get(from);
    return cable != null && cable.isHeard() && cable.to.equals(to);
  }

  void forget(SwitchPort start) {
    byStart.remove(start);
  }

  /** A port that has been down may be cabled anew, so its link counts only once heard again. */
  void doubt(SwitchPort port) {
    Cable out = byStart.get(port);
    if (out != null) {
      Stream.of(out, byStart.get(out.to))
          .filter(cable -> cable != null && (cable.equals(out) || cable.to.equals(port)))
          .forEach(cable -> cable.silentRounds = Math.max(cable.silentRounds, LOST_PROBES + 1));
    }
  }

  /**
   * Starts a round, and says whether a link has changed.
   *
   * @param declared its links are never forgotten, as they would then count as up
   */
  boolean nextRound(Topology declared) {
    boolean changed = false;
    for (Cable cable : byStart.values()) {
      changed |= ++cable.silentRounds == LOST_PROBES + 1;
    }
    boolean forgot =
        byStart
            .entrySet()
            .removeIf(
                it ->
                    it.getValue().silentRounds > REMEMBERED_ROUNDS && declared.isEdge(it.getKey()));
    return changed || forgot;
  }

  /** Each is up if its probes arrive. */
  List<Link> links() {
    return byStart.entrySet().stream()
        .map(it -> new Link(it.getKey(), it.getValue().to, it.getValue().isHeard()))
        .toList();
  }
}
