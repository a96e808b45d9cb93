package org.netengine.caos.targets.flat;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.targets.Silence;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;

/** A rule made for a packet that came. Its match doubles as the packet that it is derived from. */
final class CachedRule extends SwitchRule {
  /**
   * Each is right for all that it matches, so they share one priority, above the standing rules.
   * Above it are the guard, and the rules that drop what breaks an enforced invariant.
   */
  static final int PRIORITY = FlowMod.MAX_PRIORITY - 2;

  private static final int IDLE_SECONDS = 10;

  final List<Silence> silences;
  final long installedAt;

  /** The first of its entries in the {@link Dependencies}. */
  Dependencies.@Nullable Lookup lookups;

  List<Record> otherDependencies = List.of();

  CachedRule(Match match, List<Silence> silences, Effect effect, long now) {
    super(match, PRIORITY, IDLE_SECONDS, effect);
    this.silences = silences;
    installedAt = now;
  }
}
