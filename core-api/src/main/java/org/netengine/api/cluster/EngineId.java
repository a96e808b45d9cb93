package org.netengine.api.cluster;

/**
 * One engine, from its joining until it leaves or loses its ZooKeeper session. An engine that joins
 * again keeps its name, and is another all the same.
 *
 * @param term greater for an engine that joined later, unless ZooKeeper lost its data in between
 */
public record EngineId(String name, long term) {
  @Override
  public String toString() {
    return name;
  }
}
