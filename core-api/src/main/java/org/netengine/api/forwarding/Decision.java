package org.netengine.api.forwarding;

import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;

/**
 * One way through a switch's tables. In order of rank, decisions read like a flow table.
 *
 * @param rank the same for as long as the way passes the same rules
 * @param region holds all the packets that take this way, and maybe some that a decision of an
 *     earlier rank takes. It does not depend on which packets were asked about
 * @param packets those that were asked about and take this way
 */
public record Decision(Rank rank, Match region, HeaderSpace packets, Handling handling) {}
