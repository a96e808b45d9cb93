package org.netengine.hive.messaging;

import org.netengine.api.cluster.EngineId;

/**
 * Where a letter is to go now.
 *
 * @param name of a bee or a switch
 */
public record Recipient(EngineId engine, String name) {}
