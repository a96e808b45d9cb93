package org.netengine.api.flows;

/**
 * A flow that breaks an invariant. Its owners are to blame.
 *
 * @param certain false if a module that has yet to be asked may still prevent it, or the rules do
 *     not tell
 */
public record Violation(Flow flow, boolean certain) {}
