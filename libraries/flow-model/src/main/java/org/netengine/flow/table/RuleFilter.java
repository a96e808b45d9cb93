package org.netengine.flow.table;

import java.util.OptionalInt;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;

/**
 * Selects rules, for a deletion, a modification or statistics.
 *
 * @param match rules must lie within it
 * @param priority if present, only the rule with exactly this match and priority
 */
public record RuleFilter(
    int table,
    Match match,
    OptionalInt priority,
    long cookie,
    long cookieMask,
    int outPort,
    int outGroup) {
  public static final int ALL_TABLES = 0xFF;
  public static final RuleFilter EVERYTHING =
      new RuleFilter(ALL_TABLES, Match.ALL, OptionalInt.empty(), 0, 0, Port.ANY, Group.ANY);

  public static RuleFilter exactly(int table, Match match, int priority) {
    return new RuleFilter(table, match, OptionalInt.of(priority), 0, 0, Port.ANY, Group.ANY);
  }

  /** Tests all but the table, the match and the priority. */
  boolean admits(Rule rule) {
    return ((rule.cookie() ^ cookie) & cookieMask) == 0
        && (outPort == Port.ANY || rule.instructions().outputsTo(outPort))
        && (outGroup == Group.ANY || rule.instructions().usesGroup(outGroup));
  }
}
