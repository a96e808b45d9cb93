package org.netengine.api.topology;

/**
 * One direction of a cable between two switches.
 *
 * @param up whether it carries packets now
 */
public record Link(SwitchPort from, SwitchPort to, boolean up) {}
