package org.netengine.api.composition;

import java.util.List;

/**
 * What loading a specification would change. Each list names modules.
 *
 * @param redeclared those whose declaration differs
 * @param missing those that it would wait for
 * @param switches the connected switches on which the mode or the modules reached would differ
 */
public record Preview(
    List<String> added,
    List<String> removed,
    List<String> redeclared,
    boolean compositionChanges,
    List<String> missing,
    List<SwitchChange> switches) {

  /**
   * One switch, as it is and as it would be.
   *
   * @param deletedRules the rules of removed modules that would go
   */
  public record SwitchChange(
      SwitchStatus now, boolean direct, List<String> modules, int deletedRules) {}
}
