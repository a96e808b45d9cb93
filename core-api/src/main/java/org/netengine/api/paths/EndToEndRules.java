package org.netengine.api.paths;

import java.util.List;

/**
 * Keeps end-to-end rules, and their paths in the switches. Each call waits for the switches, so any
 * thread but the event loop may make it.
 */
public interface EndToEndRules {
  /** The {@code loaderIdentification} of the module that stands for them in a composition. */
  String LOADER = "globalfib:end-to-end";

  /**
   * Adds a rule, or replaces its owner's rule of that name. When this returns it is on disk and, as
   * far as its status says, in the switches.
   *
   * @throws RuleException if it is invalid, or conflicts with a required rule of the same priority
   */
  RuleStatus add(EndToEndRule rule) throws RuleException;

  /** Removes a rule, and says whether there was one of this name. */
  boolean remove(String name);

  /** Every rule, oldest first, with fresh counts. */
  List<RuleStatus> list();
}
