package org.netengine.globalfib.paths.plan;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.api.paths.Constraints;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Match;

/**
 * Packets from one input that are treated alike.
 *
 * @param rules the one that wins them, and then those merged with it
 * @param constraints of all those rules
 */
public record TrafficClass(
    SwitchPort input, Match match, List<EndToEndRule> rules, Constraints constraints) {
  static TrafficClass of(SwitchPort input, EndToEndRule rule) {
    return new TrafficClass(input, rule.match(), List.of(rule), rule.constraints());
  }

  /** The packets that another rule matches too, if that rule can be honoured as well. */
  Optional<TrafficClass> mergedWith(EndToEndRule other) {
    if (!outputs().equals(of(input, other).outputs())
        || !rewrites().equals(other.rewrites())
        || rules.stream().anyMatch(rule -> overrides(rule, other))) {
      return Optional.empty();
    }
    List<EndToEndRule> all = Stream.concat(rules.stream(), Stream.of(other)).toList();
    return ConstraintMerge.of(constraints, other.constraints())
        .map(both -> new TrafficClass(input, match.and(other.match()), all, both));
  }

  /** An application that ranks two of its rules means one as an exception to the other. */
  private static boolean overrides(EndToEndRule rule, EndToEndRule other) {
    return rule.metadata().owner().equals(other.metadata().owner())
        && rule.priority() != other.priority();
  }

  public List<SwitchPort> outputs() {
    return rules.get(0).outputs().stream().filter(port -> !port.equals(input)).toList();
  }

  public List<Edit> rewrites() {
    return rules.get(0).rewrites();
  }

  /** Whether, with no path, it leaves its packets to the pieces beneath rather than drop them. */
  public boolean isOptional() {
    return rules.get(rules.size() - 1).metadata().optional();
  }

  long bitsPerSecond() {
    return rules.stream().mapToLong(rule -> rule.metadata().bitsPerSecond()).max().orElse(0);
  }

  /** The names of those of its rules that are counted. */
  public List<String> counted() {
    return rules.stream()
        .filter(rule -> rule.metadata().counted())
        .map(EndToEndRule::name)
        .toList();
  }
}
