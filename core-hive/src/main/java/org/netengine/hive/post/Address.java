package org.netengine.hive.post;

import org.netengine.api.cluster.EngineId;

/**
 * Where a letter is to go now.
 *
 * @param name of a bee or a switch
 */
public record Address(EngineId engine, String name) {}
