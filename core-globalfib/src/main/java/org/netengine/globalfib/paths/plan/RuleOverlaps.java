package org.netengine.globalfib.paths.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.topology.SwitchPort;

/**
 * Settles overlapping rules once, where their packets enter. From there on a packet is known only
 * by its label, so no other rule can lay hold of it.
 */
public final class RuleOverlaps {
  /** The winner comes first. A stable sort leaves ties to the older rule. */
  private static final Comparator<EndToEndRule> RANK =
      Comparator.comparing((EndToEndRule rule) -> rule.metadata().optional())
          .thenComparing(EndToEndRule::priority, Comparator.reverseOrder());

  private final List<EndToEndRule> ranked;
  private final List<TrafficClass> pieces = new ArrayList<>();
  private final Map<String, Set<String>> winners = new HashMap<>();
  private long budget;

  /**
   * Cuts the rules of one input, given oldest first, into pieces.
   *
   * @param budget how many pieces to consider before giving up
   */
  RuleOverlaps(SwitchPort input, List<EndToEndRule> rules, long budget) {
    this.budget = budget;
    ranked = rules.stream().sorted(RANK).toList();
    for (int i = 0; i < ranked.size(); i++) {
      cut(TrafficClass.of(input, ranked.get(i)), i + 1);
    }
  }

  /** Adds the parts of a piece that merge with rules from this rank down, and then the rest. */
  private void cut(TrafficClass piece, int rank) {
    if (--budget < 0) {
      return;
    }
    for (int i = rank; i < ranked.size(); i++) {
      EndToEndRule other = ranked.get(i);
      if (!other.match().overlaps(piece.match())) {
        continue;
      }
      TrafficClass merged = piece.mergedWith(other).orElse(null);
      if (merged == null) {
        winners
            .computeIfAbsent(other.name(), unused -> new TreeSet<>())
            .add(piece.rules().get(0).name());
        continue;
      }
      cut(merged, i + 1);
      if (hides(merged, piece)) {
        return;
      }
    }
    if (pieces.stream().noneMatch(earlier -> hides(earlier, piece))) {
      pieces.add(piece);
    }
  }

  private static boolean hides(TrafficClass upper, TrafficClass lower) {
    return upper.match().contains(lower.match()) && !upper.isOptional();
  }

  boolean isOverBudget() {
    return budget < 0;
  }

  /** The first that matches a packet decides it. */
  List<TrafficClass> pieces() {
    return pieces;
  }

  /** The rules that win some of this one's packets. */
  Set<String> winnersOver(String name) {
    return winners.getOrDefault(name, Set.of());
  }

  /** Whether two rules cannot both be honoured on an input, and neither gives way. */
  public static boolean areTied(EndToEndRule first, EndToEndRule second, SwitchPort input) {
    return !first.metadata().optional()
        && RANK.compare(first, second) == 0
        && first.match().overlaps(second.match())
        && TrafficClass.of(input, first).mergedWith(second).isEmpty();
  }
}
