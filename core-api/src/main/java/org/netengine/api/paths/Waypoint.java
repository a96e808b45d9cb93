package org.netengine.api.paths;

import java.util.List;

/** A function that packets must pass, at any one of its instances. */
public record Waypoint(List<Stop> instances) {
  public Waypoint {
    if (instances.isEmpty()) {
      throw new IllegalArgumentException("a waypoint needs an instance");
    }
    instances = instances.stream().distinct().toList();
  }
}
