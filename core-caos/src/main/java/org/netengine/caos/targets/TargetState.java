package org.netengine.caos.targets;

import java.util.List;

/**
 * What a switch holds, as one engine tells another.
 *
 * @param directOwner the module that has it to itself, or empty in composed mode
 * @param untracked whether it may hold rules that the owner's tables lack
 */
public record TargetState(String directOwner, boolean untracked, List<InheritedRule> rules) {}
