package org.netengine.globalfib.paths.install;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;

/**
 * The MPLS labels on each link. A label stands for all that will happen to its packets, and never
 * changes its meaning. So routes that end alike share rules, and a new route disturbs no old one.
 */
final class MplsLabels {
  static final int PRIORITY = 10;

  /** Those below are reserved. */
  private static final int FIRST = 16;

  private static final int END = 1 << 20;

  private record Meaning(SwitchPort in, List<Action> actions) {}

  private final Map<Meaning, Integer> byMeaning = new HashMap<>();
  private final Set<RouteEntry.Place> taken = new HashSet<>();
  private final Random random = new Random();

  /** Goes on with the labels that the switches hold. */
  MplsLabels(Collection<RouteEntry> installed) {
    for (RouteEntry entry : installed) {
      RouteEntry.Place place = entry.place();
      if (entry.role() == RouteEntry.Role.TRANSIT && place.priority() == PRIORITY) {
        Bits match = place.match().value();
        SwitchPort in = new SwitchPort(place.datapath(), (int) match.get(Field.IN_PORT));
        byMeaning.merge(
            new Meaning(in, entry.actions()), (int) match.get(Field.MPLS_LABEL), Math::min);
        taken.add(place);
      }
    }
  }

  /** The label that makes a switch do this. A new one is random, so none returns soon. */
  int of(SwitchPort in, List<Action> actions) {
    return byMeaning.computeIfAbsent(
        new Meaning(in, actions),
        unused ->
            random
                .ints(FIRST, END)
                .filter(label -> taken.add(place(in, label)))
                .findFirst()
                .orElseThrow());
  }

  static RouteEntry.Place place(SwitchPort in, int label) {
    Match match =
        Match.builder()
            .exact(Field.IN_PORT, in.port())
            .exact(Field.ETH_TYPE, EtherType.MPLS)
            .exact(Field.MPLS_LABEL, label)
            .build();
    return new RouteEntry.Place(in.datapath(), match, PRIORITY);
  }
}
