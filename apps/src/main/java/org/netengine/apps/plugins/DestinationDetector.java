package org.netengine.apps.plugins;

import org.netengine.api.composition.Verdict;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;

/**
 * Finds a conflict when one verdict changes only the IP destination and another only the Ethernet
 * destination. Each is then likely to mean another host, and the merged packet would reach neither.
 */
public final class DestinationDetector implements ConflictDetector {
  private final boolean enabled;

  /** A detector counts in every composition, so this one waits to be turned on. */
  public DestinationDetector(boolean enabled) {
    this.enabled = enabled;
  }

  @Override
  public boolean conflict(Verdict first, Verdict second, HeaderView packet) {
    return enabled && (splitsDestination(first, second) || splitsDestination(second, first));
  }

  private static boolean splitsDestination(Verdict ip, Verdict ethernet) {
    return setsIpDestination(ip)
        && !sets(ip, Field.ETH_DST)
        && sets(ethernet, Field.ETH_DST)
        && !setsIpDestination(ethernet);
  }

  private static boolean setsIpDestination(Verdict verdict) {
    return sets(verdict, Field.IPV4_DST) || sets(verdict, Field.IPV6_DST);
  }

  private static boolean sets(Verdict verdict, Field field) {
    return verdict instanceof Verdict.Forward forward
        && forward.copies().stream()
            .flatMap(copy -> copy.rewrite().edits().stream())
            .anyMatch(edit -> edit instanceof Edit.SetField set && set.field() == field);
  }
}
