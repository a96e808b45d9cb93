package org.netengine.globalfib.paths.install;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.globalfib.paths.plan.ClassRoute;
import org.netengine.globalfib.paths.plan.RouteHop;
import org.netengine.globalfib.paths.plan.TrafficClass;
import org.netengine.netip.DatapathId;

/** Makes the entries of a route whose packets carry their label in the destination address. */
record MacRoute(
    ClassRoute track,
    LinkMacLabels labels,
    SeenDestinations destinations,
    RouteCounters counters,
    BiConsumer<RouteEntry, RouteHop> wish) {
  /** The note with which a rule asks for this. */
  private static final Map.Entry<String, String> NOTE = Map.entry("labels", "mac");

  static final List<Action> ASK = List.of(Action.output(Port.CONTROLLER));

  /** Whether a track's rules ask for MAC labels, or its route passes a switch that lacks MPLS. */
  static boolean suits(ClassRoute track, RouteHop route, Set<DatapathId> withoutMpls) {
    List<RouteHop.Onward> links = route.all(RouteHop.Onward.class);
    return !links.isEmpty()
        && (track.piece().rules().stream()
                .anyMatch(rule -> rule.metadata().notes().entrySet().contains(NOTE))
            || links.stream()
                .flatMap(it -> Stream.of(it.link().from(), it.link().to()))
                .map(SwitchPort::datapath)
                .anyMatch(withoutMpls::contains));
  }

  void enter(RouteHop route) {
    classify(route, RouteEntry.Role.INGRESS);
    route
        .all(RouteHop.Detour.class)
        .forEach(detour -> classify(detour.next(), RouteEntry.Role.RETURN));
  }

  /** Takes the packets that come without a label, with an entry for each known destination. */
  private void classify(RouteHop hop, RouteEntry.Role role) {
    TrafficClass piece = track.piece();
    List<Edit> rewrites = hop.all(RouteHop.Detour.class).isEmpty() ? piece.rewrites() : List.of();
    Optional<Long> fixed =
        rewrites.stream()
            .flatMap(
                edit ->
                    edit instanceof Edit.SetField set && set.field() == Field.ETH_DST
                        ? Stream.of(set.value())
                        : Stream.empty())
            .reduce((earlier, later) -> later)
            .or(
                () ->
                    Optional.of(piece.match())
                        .filter(it -> it.mask().fills(Field.ETH_DST))
                        .map(it -> it.value().get(Field.ETH_DST)));
    if (fixed.isPresent() || hop.exits().stream().noneMatch(RouteHop.Onward.class::isInstance)) {
      add(
          hop,
          role,
          RouteCompiler.classifier(hop.in(), piece.match(), 2 * track.level() + 1),
          entering(hop, rewrites, fixed.orElse(0L)));
      return;
    }
    RouteEntry.Place asking = RouteCompiler.classifier(hop.in(), piece.match(), 2 * track.level());
    add(hop, role, asking, ASK);
    for (long real : destinations.of(asking)) {
      Match match = piece.match().toBuilder().exact(Field.ETH_DST, real).build();
      add(
          hop,
          role,
          RouteCompiler.classifier(hop.in(), match, 2 * track.level() + 1),
          entering(hop, rewrites, real));
    }
  }

  private void add(
      RouteHop hop, RouteEntry.Role role, RouteEntry.Place place, List<Action> actions) {
    int counter =
        role == RouteEntry.Role.INGRESS
            ? counters.of(track.piece().counted(), place, actions, 0)
            : 0;
    wish.accept(new RouteEntry(place, role, actions, counter), hop);
  }

  private List<Action> entering(RouteHop hop, List<Edit> rewrites, long real) {
    return Stream.of(rewrites, plainCopies(hop), labelledCopies(hop, real))
        .<Action>flatMap(List::stream)
        .toList();
  }

  private List<Action> plainCopies(RouteHop hop) {
    return hop.exits().stream()
        .filter(exit -> !(exit instanceof RouteHop.Onward))
        .flatMap(exit -> RouteCompiler.output(track.piece(), hop, exit).stream())
        .toList();
  }

  private List<Action> labelledCopies(RouteHop hop, long real) {
    List<Action> actions = new ArrayList<>();
    for (RouteHop.Exit exit : hop.exits()) {
      if (exit instanceof RouteHop.Onward onward) {
        actions.add(Edit.set(Field.ETH_DST, transit(onward.next(), real)));
        actions.addAll(RouteCompiler.output(track.piece(), hop, exit));
      }
    }
    return actions;
  }

  /** Gives the address under which packets must reach a hop. */
  private long transit(RouteHop hop, long real) {
    List<Action> actions = new ArrayList<>(labelledCopies(hop, real));
    if (hop.exits().size() == 1
        && actions.stream().findFirst().orElse(null) instanceof Edit.SetField next) {
      Optional<RouteEntry> unchanged =
          labels.passing(hop.in(), next.value(), List.copyOf(actions.subList(1, actions.size())));
      if (unchanged.isPresent()) {
        wish.accept(unchanged.get(), hop);
        return next.value();
      }
    }
    List<Action> plain = plainCopies(hop);
    if (!plain.isEmpty()) {
      actions.add(Edit.set(Field.ETH_DST, real));
      actions.addAll(plain);
    }
    RouteEntry entry = labels.doing(hop.in(), List.copyOf(actions));
    wish.accept(entry, hop);
    return entry.place().match().value().get(Field.ETH_DST);
  }
}
