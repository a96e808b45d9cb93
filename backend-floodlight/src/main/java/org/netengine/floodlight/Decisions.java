package org.netengine.floodlight;

import static org.netengine.floodlight.Installation.CORE;

import java.util.Map;

/**
 * Reads the routing decision in a FloodlightContext. Modules such as the firewall write nothing to
 * the switch, and leave a decision there for forwarding to carry out.
 */
final class Decisions {
  private static final String DECISION = "net.floodlightcontroller.routing.IRoutingDecision";

  private final Object key;
  private final ReflectiveCall storage;
  private final ReflectiveCall action;

  Decisions(Installation installation) {
    key = installation.constant(DECISION, "CONTEXT_DECISION");
    storage = installation.method(CORE + "FloodlightContext", "getStorage");
    action = installation.method(DECISION, "getRoutingAction");
  }

  boolean saysDrop(Object context) {
    Object decision = ((Map<?, ?>) storage.on(context)).get(key);
    return decision != null && String.valueOf(action.run(decision)).startsWith("DROP");
  }
}
