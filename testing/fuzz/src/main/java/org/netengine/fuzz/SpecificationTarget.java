package org.netengine.fuzz;

import java.nio.charset.StandardCharsets;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.composition.spec.SpecificationReader;

/** A specification. One that is accepted must also be accepted as the journal stores it. */
public final class SpecificationTarget {
  private static final SpecificationReader READER = new SpecificationReader();

  private SpecificationTarget() {}

  public static void fuzzerTestOneInput(byte[] input) throws SpecificationException {
    Specification specification;
    try {
      specification = READER.read("fuzz.xml", input);
    } catch (SpecificationException refusal) {
      if (!String.valueOf(refusal.getMessage()).matches("(?s)fuzz\\.xml:\\d+: .+")) {
        throw new AssertionError("a refusal names no place", refusal);
      }
      return;
    }
    Specification stored =
        READER.read("fuzz.xml", specification.xml().getBytes(StandardCharsets.UTF_8));
    ActiveSpecification cast = new ActiveSpecification(stored, specification);
    if (!stored.equals(specification) || !cast.called().stream().allMatch(cast::declares)) {
      throw new AssertionError("an accepted specification is not what it seemed");
    }
  }
}
