package org.netengine.globalfib.paths;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.netengine.api.paths.Constraints;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleText;
import org.netengine.api.paths.Stop;
import org.netengine.api.paths.Waypoint;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.match.Field;
import org.netengine.globalfib.paths.plan.ConstraintMerge;
import org.netengine.globalfib.paths.plan.RuleOverlaps;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Names;

/** Decides whether a rule may join the others. */
final class RuleAdmission {
  private static final int MAX_RULES = 4096;
  private static final int MAX_PORTS = 256;
  private static final int MAX_PATH = 64;
  private static final int MAX_WAYPOINTS = 8;
  private static final int MAX_INSTANCES = 32;
  private static final int MAX_TEXT = 16_384;

  private RuleAdmission() {}

  static void check(EndToEndRule rule, List<EndToEndRule> others, Topology topology)
      throws RuleException {
    checkLimits(rule, others.size() + 1);
    checkMeaning(rule);
    checkPorts(rule, topology);
    for (EndToEndRule other : others) {
      for (SwitchPort input : rule.inputs()) {
        if (rule.priority() == other.priority()
            && other.inputs().contains(input)
            && RuleOverlaps.areTied(other, rule, input)) {
          throw new RuleException(
              "it conflicts with the rule '%s' over the packets %s from %s. Give one a higher priority, or make one optional"
                  .formatted(other.name(), rule.match().and(other.match()), topology.name(input)));
        }
      }
    }
  }

  private static void checkLimits(EndToEndRule rule, int rules) throws RuleException {
    List<Waypoint> waypoints = rule.constraints().waypoints();
    limit(rules, MAX_RULES, "rules");
    limit(rule.inputs().size(), MAX_PORTS, "inputs");
    limit(rule.outputs().size(), MAX_PORTS, "outputs");
    limit(rule.constraints().path().size(), MAX_PATH, "switches in a path");
    limit(waypoints.size(), MAX_WAYPOINTS, "waypoints");
    limit(
        waypoints.stream().mapToInt(it -> it.instances().size()).max().orElse(0),
        MAX_INSTANCES,
        "instances of a waypoint");
    limit(rule.rewrites().size(), MAX_INSTANCES, "rewrites");
    limit(RuleText.format(rule).toString().length(), MAX_TEXT, "characters in a rule");
  }

  private static void limit(int count, int max, String things) throws RuleException {
    require(count <= max, count + " " + things + " are over the limit of " + max);
  }

  private static void checkMeaning(EndToEndRule rule) throws RuleException {
    try {
      Names.check(rule.name());
      Names.check(rule.metadata().owner());
    } catch (IllegalArgumentException e) {
      throw new RuleException("its name or owner will not do: " + e.getMessage());
    }
    // The words are what is stored, and reading them checks every value.
    require(
        RuleText.parse(RuleText.format(rule), Topology.EMPTY).equals(rule),
        "it holds a value that a switch would read differently");
    require(
        !rule.match().tests(Field.IN_PORT) && !rule.match().tests(Field.METADATA),
        "the match cannot test in_port or metadata; name the inputs instead");
    require(
        rule.match().fields().stream()
            .allMatch(it -> it.isMaskable() || rule.match().mask().fills(it)),
        "the match has a mask on a field that OpenFlow can only match whole");
    require(
        !rule.outputs().isEmpty()
            || (rule.rewrites().isEmpty() && rule.constraints().equals(Constraints.NONE)),
        "a rule that drops has no rewrites and no constraints");
    require(
        rule.outputs().size() > 1 || !rule.outputs().equals(rule.inputs()),
        "its only output is its input, and no packet goes back there");
    Optional<String> contradiction = ConstraintMerge.contradiction(rule.constraints());
    require(contradiction.isEmpty(), contradiction.orElse(""));
  }

  private static void checkPorts(EndToEndRule rule, Topology topology) throws RuleException {
    List<SwitchPort> ports = new ArrayList<>(rule.inputs());
    ports.addAll(rule.outputs());
    for (Waypoint waypoint : rule.constraints().waypoints()) {
      for (Stop stop : waypoint.instances()) {
        if (stop instanceof Stop.Middlebox box) {
          ports.addAll(List.of(box.out(), box.back()));
        }
      }
    }
    for (SwitchPort port : ports) {
      require(topology.isEdge(port), topology.name(port) + " is a fabric port, not an edge port");
      require(
          topology
              .switchWith(port.datapath())
              .filter(it -> !it.ports().isEmpty() && !it.ports().containsKey(port.port()))
              .isEmpty(),
          "there is no port " + topology.name(port));
    }
    List<DatapathId> path = rule.constraints().path();
    require(
        path.isEmpty()
            || (areOn(rule.inputs(), path.get(0))
                && areOn(rule.outputs(), path.get(path.size() - 1))),
        "a path must start at the switch of all inputs, and end at that of all outputs");
  }

  private static boolean areOn(List<SwitchPort> ports, DatapathId datapath) {
    return ports.stream().allMatch(port -> port.datapath().equals(datapath));
  }

  private static void require(boolean condition, String otherwise) throws RuleException {
    if (!condition) {
      throw new RuleException(otherwise);
    }
  }
}
