package org.netengine.api.paths;

import java.util.List;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Match;

/**
 * What happens to some packets from where they enter the network until they leave it. {@link
 * RuleText} makes one from words.
 *
 * @param inputs edge ports
 * @param priority from 0 to 65535; the higher wins
 * @param outputs edge ports, or none to drop. A packet goes to all but the one that it came in on
 * @param rewrites made after the last middlebox
 */
public record EndToEndRule(
    String name,
    List<SwitchPort> inputs,
    Match match,
    int priority,
    List<SwitchPort> outputs,
    List<Edit> rewrites,
    Constraints constraints,
    Metadata metadata) {
  public EndToEndRule {
    inputs = inputs.stream().distinct().sorted().toList();
    outputs = outputs.stream().distinct().sorted().toList();
    rewrites = List.copyOf(rewrites);
  }
}
