package org.netengine.api.spec;

import java.util.List;

/**
 * A valid specification: every call and every standby names a declared module.
 *
 * @param source the file's name, or another label for where the text came from
 * @param xml the text that it was read from
 * @param modules in document order
 */
public record Specification(String source, String xml, List<ModuleSpec> modules, Node composition) {
  /** The size of the largest file. Read one byte more, and a larger one is refused. */
  public static final int MAX_BYTES = 1 << 20;

  public Specification {
    modules = List.copyOf(modules);
  }
}
