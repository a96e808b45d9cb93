package org.netengine.composition.spec;

import java.util.List;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.xml.Problems;
import org.netengine.xml.XmlFormat;

/** Turns the XML of a specification into a valid {@link Specification}. Any thread may use it. */
public final class SpecificationReader {
  private static final String NAMESPACE = "http://netide.eu/schemas/compositionspecification/v1";
  private static final int MAX_ELEMENTS = 2000;

  private final XmlFormat<SpecificationTags.Root> format =
      new XmlFormat<>(SpecificationTags.Root.class, NAMESPACE, MAX_ELEMENTS);

  /**
   * Reads and validates a specification.
   *
   * @param source names the text in messages
   * @throws SpecificationException listing every problem found
   */
  public Specification read(String source, byte[] xml) throws SpecificationException {
    return readWithLines(source, xml).specification();
  }

  /** As {@link #read}, for those who have more to say about its modules. */
  public SpecificationSource readWithLines(String source, byte[] xml)
      throws SpecificationException {
    Problems problems = new Problems(source);
    XmlFormat.Document<SpecificationTags.Root> document = format.read(xml, problems);
    SpecificationTags.Root root = document.root();
    ModuleReader declarations = new ModuleReader(problems);
    List<ModuleSpec> modules = declarations.read(root);
    Node composition = new CompositionReader(problems, modules).read(root);
    problems.refuseIfAny();
    return new SpecificationSource(
        new Specification(source, document.text(), modules, composition), declarations.lines());
  }
}
