package org.netengine.globalfib.topology.file;

import org.netengine.api.spec.SpecificationException;
import org.netengine.xml.Problems;
import org.netengine.xml.XmlFormat;

/**
 * Turns the XML of a topology file into a valid {@link TopologyDeclaration}. Any thread may use it.
 */
public final class TopologyReader {
  private static final String NAMESPACE = "http://netide.eu/schemas/topologyspecification/v1";
  private static final int MAX_ELEMENTS = 20_000;

  private final XmlFormat<TopologyTags.Root> format =
      new XmlFormat<>(TopologyTags.Root.class, NAMESPACE, MAX_ELEMENTS);

  /** Whether the file is meant to be a topology. */
  public boolean recognizes(byte[] xml) {
    return format.recognizes(xml);
  }

  /**
   * Reads and validates a file.
   *
   * @param source names the text in messages
   * @throws SpecificationException listing every problem found
   */
  public TopologyDeclaration read(String source, byte[] xml) throws SpecificationException {
    Problems problems = new Problems(source);
    XmlFormat.Document<TopologyTags.Root> document = format.read(xml, problems);
    DeclaredNodes nodes = new DeclaredNodes(document.root(), problems);
    DeclaredLinks cabling = new DeclaredLinks(nodes, problems);
    document.root().links.all.forEach(cabling::add);
    problems.refuseIfAny();
    return new TopologyDeclaration(document.text(), cabling.topology());
  }
}
