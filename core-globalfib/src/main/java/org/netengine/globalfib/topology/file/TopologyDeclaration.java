package org.netengine.globalfib.topology.file;

import org.netengine.api.topology.Topology;

/**
 * A valid topology file.
 *
 * @param topology what it declares, with no switch connected and no link up
 */
public record TopologyDeclaration(String xml, Topology topology) {
  public static final TopologyDeclaration NONE = new TopologyDeclaration("", Topology.EMPTY);
}
