package org.netengine.api.composition;

import java.util.List;
import org.netengine.flow.match.Match;

/**
 * A rule that the core derived from the modules' tables and put into a switch.
 *
 * @param actions as text, such as {@code output:2} or {@code drop}
 * @param decidedBy the modules whose verdicts make up the result; none if all abstained
 */
public record ComposedRule(Match match, String actions, List<String> decidedBy, long packets) {}
