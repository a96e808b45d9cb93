package org.netengine.api.spec;

import java.util.List;
import java.util.Optional;

/**
 * One declared module. {@code deadTimeOut} appears here as the timeout and recovery it stands for.
 *
 * @param loader the {@code loaderIdentification}
 * @param fences false for {@code noFenceSupport}
 * @param hearsOfLosses {@code reportLosses}: it gets an error for each conflict that it loses
 * @param liveliness the checks as written; with no timeout among them the default one also holds
 * @param recovery absent if the module fails closed
 * @param state absent if the default for the occasion holds
 */
public record ModuleSpec(
    String name,
    Optional<String> loader,
    boolean fences,
    boolean proactive,
    boolean hearsOfLosses,
    EmptyResult emptyResult,
    Condition condition,
    List<Liveliness> liveliness,
    Optional<Recovery> recovery,
    Optional<StatePolicy> state) {
  public ModuleSpec {
    liveliness = List.copyOf(liveliness);
  }

  /** A module with nothing but a name. */
  public static ModuleSpec named(String name) {
    return new ModuleSpec(
        name,
        Optional.empty(),
        true,
        false,
        false,
        EmptyResult.ABSTAIN,
        Condition.ALWAYS,
        List.of(),
        Optional.empty(),
        Optional.empty());
  }
}
