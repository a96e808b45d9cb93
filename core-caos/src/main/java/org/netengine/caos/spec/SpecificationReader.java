package org.netengine.caos.spec;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;

/** Turns the XML of a specification into a valid {@link Specification}. Any thread may use it. */
public final class SpecificationReader {
  private final TagBinder binder = new TagBinder();

  /**
   * Reads and validates a specification.
   *
   * @param source names the text in messages
   * @throws SpecificationException listing every problem found
   */
  public Specification read(String source, byte[] xml) throws SpecificationException {
    Problems problems = new Problems(source);
    if (xml.length > Specification.MAX_BYTES) {
      throw problems.fatal(1, "the file is larger than the limit of 1 MiB");
    }
    SourceText text = SourceText.decode(xml, problems);
    if (text.text().getBytes(StandardCharsets.UTF_8).length > Specification.MAX_BYTES) {
      throw problems.fatal(1, "as UTF-8, the file is larger than the limit of 1 MiB");
    }
    Tags.Root root = binder.bind(text, problems);
    List<ModuleSpec> modules = new ModuleReader(problems).read(root);
    Node composition = new CompositionReader(problems, modules).read(root);
    problems.refuseIfAny();
    return new Specification(source, text.text(), modules, composition);
  }
}
