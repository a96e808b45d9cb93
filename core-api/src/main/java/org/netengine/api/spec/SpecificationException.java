package org.netengine.api.spec;

import java.util.List;

/** A specification that is refused. Each problem reads {@code file:line: cause}. */
public final class SpecificationException extends Exception {
  private static final long serialVersionUID = 1L;

  public SpecificationException(List<String> problems) {
    super(String.join("\n", problems));
  }
}
