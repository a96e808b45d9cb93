package org.netengine.api.flows;

import java.util.List;
import org.netengine.api.topology.SwitchPort;

/**
 * The flows from every edge port. Any thread but the event loop may call it, and sees every change
 * that was made before the call.
 */
public interface FlowDatabase {
  /**
   * Some flows, in order of their edge ports.
   *
   * @param total how many were found, with those past the limit
   * @param cutShort the ports whose flows are too many to trace them all
   */
  record Listing(List<Flow> flows, long total, List<SwitchPort> cutShort) {}

  Listing all(int limit);

  /**
   * The flows that a query selects, such as {@code in = s1 and tcp_dst intersects 1..1023}.
   *
   * @throws QueryException saying what is wrong with the query, and where
   */
  Listing select(String query, int limit) throws QueryException;
}
