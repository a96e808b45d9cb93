package org.netengine.api.composition;

import org.netengine.flow.match.Match;

/**
 * A rule in a module's own tables. Its counters are as of the last reading of the switch.
 *
 * @param instructions as text, such as {@code output:2}
 */
public record ModuleRule(
    String module,
    int table,
    int priority,
    Match match,
    String instructions,
    long cookie,
    int idleTimeout,
    int hardTimeout,
    long packets,
    long bytes) {}
