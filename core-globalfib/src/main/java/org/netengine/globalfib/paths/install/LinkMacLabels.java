package org.netengine.globalfib.paths.install;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.labels.LabelAddress;

/**
 * The label addresses on each link, for routes that do without MPLS. A switch that only passes
 * packets on matches the path's bits, whatever the host's are. One that delivers or forks matches
 * them all. As with {@link MplsLabels}, none changes its meaning.
 */
final class LinkMacLabels {
  private static final int BY_PATH = 20;
  private static final int BY_ADDRESS = 21;

  private record Meaning(SwitchPort in, List<Action> actions) {}

  private record PathIn(SwitchPort in, int path) {}

  private final Map<PathIn, List<Action>> passing = new HashMap<>();
  private final Map<PathIn, Set<Integer>> hosts = new HashMap<>();
  private final Map<SwitchPort, Integer> ownPaths = new HashMap<>();
  private final Map<Meaning, Long> byMeaning = new HashMap<>();
  private final Random random = new Random();

  /** Goes on with the labels that the switches hold. */
  LinkMacLabels(Collection<RouteEntry> installed) {
    for (RouteEntry entry : installed) {
      Bits match = entry.place().match().value();
      SwitchPort in = new SwitchPort(entry.place().datapath(), (int) match.get(Field.IN_PORT));
      long address = match.get(Field.ETH_DST);
      PathIn path = new PathIn(in, LabelAddress.path(address));
      if (entry.place().priority() == BY_PATH) {
        passing.put(path, entry.actions());
      } else if (entry.place().priority() == BY_ADDRESS) {
        hostsOf(path).add(LabelAddress.host(address));
        ownPaths.merge(in, path.path, Math::min);
        byMeaning.merge(new Meaning(in, entry.actions()), address, Math::min);
      }
    }
  }

  private Set<Integer> hostsOf(PathIn path) {
    return hosts.computeIfAbsent(path, unused -> new HashSet<>());
  }

  /** The entry that passes an address on unchanged, unless its path means something else here. */
  Optional<RouteEntry> passing(SwitchPort in, long address, List<Action> actions) {
    PathIn path = new PathIn(in, LabelAddress.path(address));
    if (hosts.containsKey(path)
        || !passing.computeIfAbsent(path, unused -> actions).equals(actions)) {
      return Optional.empty();
    }
    return Optional.of(entry(in, address, LabelAddress.pathMask(-1), BY_PATH, actions));
  }

  /**
   * The entry, and so the address, that makes a switch do this. A port's addresses share a path.
   */
  RouteEntry doing(SwitchPort in, List<Action> actions) {
    long address = byMeaning.computeIfAbsent(new Meaning(in, actions), unused -> newAddress(in));
    return entry(in, address, Field.ETH_DST.allBits(), BY_ADDRESS, actions);
  }

  private long newAddress(SwitchPort in) {
    Integer path = ownPaths.get(in);
    if (path == null || hostsOf(new PathIn(in, path)).size() >= LabelAddress.HOSTS / 2) {
      path =
          random
              .ints()
              .filter(it -> !passing.containsKey(new PathIn(in, it)))
              .findFirst()
              .orElseThrow();
      ownPaths.put(in, path);
    }
    return LabelAddress.of(
        random
            .ints(0, LabelAddress.HOSTS)
            .filter(hostsOf(new PathIn(in, path))::add)
            .findFirst()
            .orElseThrow(),
        path);
  }

  private static RouteEntry entry(
      SwitchPort in, long address, long mask, int priority, List<Action> actions) {
    Match match =
        Match.builder()
            .exact(Field.IN_PORT, in.port())
            .masked(Field.ETH_DST, address, mask)
            .build();
    return new RouteEntry(
        new RouteEntry.Place(in.datapath(), match, priority),
        RouteEntry.Role.TRANSIT,
        List.copyOf(actions),
        0);
  }
}
