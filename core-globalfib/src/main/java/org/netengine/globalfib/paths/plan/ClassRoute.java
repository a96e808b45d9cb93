package org.netengine.globalfib.paths.plan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.DatapathId;

/** A piece and the route that it has now. */
public final class ClassRoute {
  private final TrafficClass piece;
  private final Map<DatapathId, String> refusals = new TreeMap<>();
  int level;
  @Nullable RouteHop route;
  boolean enters;
  List<String> problems = List.of();
  private @Nullable DatapathId counter;

  ClassRoute(TrafficClass piece) {
    this.piece = piece;
  }

  public TrafficClass piece() {
    return piece;
  }

  /** It is above that of every piece of its input that it must win against. */
  public int level() {
    return level;
  }

  /** That of a piece that drops has no exit. */
  public Optional<RouteHop> route() {
    return Optional.ofNullable(route);
  }

  /** Whether its input is an edge port of a switch that takes rules. */
  public boolean enters() {
    return enters;
  }

  public boolean reachesAll() {
    return route != null && route.all(RouteHop.Delivery.class).size() == piece.outputs().size();
  }

  public List<String> problems() {
    return problems;
  }

  /** A switch has refused one of its rules, so the route must do without that switch. */
  public void avoid(DatapathId datapath, String cause) {
    refusals.put(datapath, cause);
    route = null;
  }

  /** The switches to avoid, with what each said. */
  Map<DatapathId, String> refusals() {
    return refusals;
  }

  /** The hop that was chosen to count it, if that is still on its trunk. */
  public Optional<RouteHop> counter() {
    return route()
        .flatMap(
            it ->
                it.trunk().stream().filter(hop -> hop.in().datapath().equals(counter)).findFirst());
  }

  public void countAt(DatapathId datapath) {
    counter = datapath;
  }
}
