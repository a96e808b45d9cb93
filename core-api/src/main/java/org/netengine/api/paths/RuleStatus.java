package org.netengine.api.paths;

import java.util.List;
import java.util.Optional;
import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/**
 * What has become of a rule.
 *
 * @param problems why some of its packets have no path, or too little room
 * @param paths each is an input, and then every port that a packet leaves by
 * @param yieldsTo the rules that win where they overlap it
 * @param mergedWith the rules whose constraints join its own where they overlap it
 */
public record RuleStatus(
    EndToEndRule rule,
    State state,
    List<String> problems,
    List<List<SwitchPort>> paths,
    List<String> yieldsTo,
    List<String> mergedWith,
    Optional<Count> count) {

  /** How far a rule is in force. */
  public enum State {
    /** The packets that it wins reach all its outputs. */
    INSTALLED,
    /** Some of them do. */
    PARTIAL,
    /** None do, for want of a path. */
    BLOCKED,
    /** Other rules win all its packets. */
    OVERRIDDEN,
    /** The composition has no module for end-to-end rules. */
    WAITING
  }

  /**
   * Its traffic since it was added, or since the engine started.
   *
   * @param switches where it is counted now
   */
  public record Count(long packets, long bytes, List<DatapathId> switches) {}
}
