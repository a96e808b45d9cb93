package org.netengine.composition.spec;

import java.util.Map;
import org.netengine.api.spec.Specification;

/** A specification, with the line on which each module is declared. */
public record SpecificationSource(Specification specification, Map<String, Integer> lines) {
  /** As {@code file:line}. */
  public String placeOf(String module) {
    return specification.source() + ":" + lines.get(module);
  }
}
