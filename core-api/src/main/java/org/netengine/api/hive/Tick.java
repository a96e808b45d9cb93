package org.netengine.api.hive;

/**
 * What a timer's handler gets.
 *
 * @param millis since 1970, by the clock of the engine whose timer it was
 */
public record Tick(long millis) {}
