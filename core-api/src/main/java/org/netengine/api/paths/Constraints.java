package org.netengine.api.paths;

import java.util.List;
import java.util.OptionalInt;
import org.netengine.netip.DatapathId;

/**
 * What a rule demands of the way that its packets take.
 *
 * @param path every switch from the input's to the output's, or none to leave that open
 * @param waypoints in the order in which they are passed
 * @param queue the queue to use on every port
 */
public record Constraints(List<DatapathId> path, List<Waypoint> waypoints, OptionalInt queue) {
  public static final Constraints NONE = new Constraints(List.of(), List.of(), OptionalInt.empty());

  public Constraints {
    path = List.copyOf(path);
    waypoints = List.copyOf(waypoints);
  }
}
