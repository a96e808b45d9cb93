package org.netengine.composition.eval;

import java.util.List;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.flow.action.Copy;
import org.netengine.flow.table.Pipeline;

/** One module on one switch, as far as an evaluation reads it. */
public interface ModuleView {
  ModuleSpec spec();

  /** Its name, as a verdict carries it. */
  default List<String> names() {
    return List.of(spec().name());
  }

  Pipeline pipeline();

  ModuleStatus status();

  default boolean hasMeters() {
    return false;
  }

  /** The copies, with the switch's meter ids in place of the module's. */
  default List<Copy> withSwitchMeters(List<Copy> copies) {
    return copies;
  }

  /** A module as it stood at one moment, over a copy of its tables. */
  record Frozen(ModuleSpec spec, Pipeline pipeline, ModuleStatus status) implements ModuleView {}
}
