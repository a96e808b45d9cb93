package org.netengine.apps.firewall;

import org.netengine.flow.match.Match;

/** One set of packets and its fate. A line of the rule file makes one or more of these. */
record FirewallRule(boolean allows, Match match) {}
