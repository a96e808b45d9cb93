package org.netengine.api.topology;

import org.netengine.api.spec.SpecificationException;

/** What the operator has declared of the network. Any thread but the event loop may call it. */
public interface TopologyFile {
  /**
   * Validates a file and puts it in the place of the one before. It is on disk, and in the {@link
   * TopologyService}'s snapshot, when this returns.
   *
   * @param source names the text in messages
   * @return what it declares
   */
  Topology load(String source, byte[] xml) throws SpecificationException;

  /** The text in force, or an empty string. */
  String xml();
}
