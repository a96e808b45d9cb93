package org.netengine.apps.multipath;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Topology;
import org.netengine.apps.fabric.FabricSnapshot;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Numbers the ways by which a probe can have reached each switch. OpenFlow cannot append to a
 * header, so each switch has a rule for every port and number that can come in, which writes its
 * own number for that trail.
 */
final class PathNumbering {
  /** Every switch's number for a probe that starts there. */
  static final int START = 1;

  /** The number travels as a VLAN id. */
  private static final int LAST = 4094;

  private static final Logger LOG = LoggerFactory.getLogger(PathNumbering.class);

  /** A probe that comes over a link, with the number that it got before that. */
  record Step(Link link, int before) {}

  /** For each switch, the steps that its numbers after {@link #START} stand for. */
  private final Map<DatapathId, List<Step>> steps = new HashMap<>();

  private final FabricSnapshot wiring;

  PathNumbering() {
    this(new FabricSnapshot(Topology.EMPTY));
  }

  PathNumbering(FabricSnapshot wiring) {
    this.wiring = wiring;
    for (DatapathId source : wiring.terminals()) {
      Map<DatapathId, Integer> hops = wiring.distancesTo(Set.of(source));
      extend(source, START, hops, passedThrough(source));
    }
    steps.forEach(
        (datapath, own) -> {
          if (START + own.size() == LAST) {
            LOG.warn(
                "Switch {} is on more paths than probes can tell apart, so some do not race",
                datapath);
          }
        });
  }

  /** The switches that lie between a source and some other switch with edge ports. */
  private Set<DatapathId> passedThrough(DatapathId source) {
    Set<DatapathId> between = new HashSet<>();
    for (Deque<DatapathId> open = new ArrayDeque<>(wiring.terminals()); !open.isEmpty(); ) {
      wiring.towards(open.remove(), Set.of(source)).stream()
          .map(link -> link.to().datapath())
          .filter(between::add)
          .forEach(open::add);
    }
    return between;
  }

  private void extend(
      DatapathId at, int number, Map<DatapathId, Integer> hops, Set<DatapathId> between) {
    for (Link link : wiring.linksFrom(at)) {
      DatapathId next = link.to().datapath();
      if (between.contains(next) && hops.getOrDefault(next, 0) > hops.getOrDefault(at, 0)) {
        List<Step> own = steps.computeIfAbsent(next, unused -> new ArrayList<>());
        if (START + own.size() < LAST) {
          own.add(new Step(link, number));
          extend(next, START + own.size(), hops, between);
        }
      }
    }
  }

  /** Gives each step with the number that it gets. */
  void forEach(BiConsumer<Step, Integer> action) {
    steps
        .values()
        .forEach(
            own ->
                IntStream.range(0, own.size())
                    .forEach(i -> action.accept(own.get(i), START + 1 + i)));
  }

  /** The links that a probe has taken, if its number means anything. */
  Optional<List<Link>> pathOf(Step last) {
    Deque<Link> path = new ArrayDeque<>(List.of(last.link));
    for (Step step = last; step.before != START; path.push(step.link)) {
      List<Step> own = steps.getOrDefault(step.link.from().datapath(), List.of());
      int index = step.before - START - 1;
      if (index < 0 || index >= own.size()) {
        return Optional.empty();
      }
      step = own.get(index);
    }
    return Optional.of(List.copyOf(path));
  }
}
