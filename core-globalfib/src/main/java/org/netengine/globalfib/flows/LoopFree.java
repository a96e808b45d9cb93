package org.netengine.globalfib.flows;

import java.util.HashSet;
import java.util.Set;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;

/**
 * Where packets are known not to loop from. Ways that start at different ports soon join, so a
 * search for loops need follow only the first of them to its end. It holds until anything changes.
 */
public final class LoopFree {
  private static final int MAX_KEPT = 65_536;

  private record State(SwitchPort port, Rewrite rewrite, Match packets) {}

  private Set<State> states = new HashSet<>();

  boolean covers(Ingress arrival, HeaderSpace packets) {
    return states.contains(new State(arrival.port(), arrival.rewrite(), packets.match()));
  }

  void add(Ingress arrival, HeaderSpace packets) {
    if (states.size() == MAX_KEPT) {
      forget();
    }
    if (packets.exceptions().isEmpty()) {
      states.add(new State(arrival.port(), arrival.rewrite(), packets.match()));
    }
  }

  public void forget() {
    states = new HashSet<>();
  }
}
