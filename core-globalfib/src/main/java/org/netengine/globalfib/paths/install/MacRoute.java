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
import org.netengine.globalfib.paths.plan.Hop;
import org.netengine.globalfib.paths.plan.Piece;
import org.netengine.globalfib.paths.plan.Track;
import org.netengine.netip.DatapathId;

/** Makes the entries of a route whose packets carry their label in the destination address. */
record MacRoute(
    Track track,
    MacLabels labels,
    Destinations destinations,
    Counters counters,
    BiConsumer<Entry, Hop> wish) {
  /** The note with which a rule asks for this. */
  private static final Map.Entry<String, String> NOTE = Map.entry("labels", "mac");

  static final List<Action> ASK = List.of(Action.output(Port.CONTROLLER));

  /** Whether a track's rules ask for MAC labels, or its route passes a switch that lacks MPLS. */
  static boolean suits(Track track, Hop route, Set<DatapathId> withoutMpls) {
    List<Hop.Onward> links = route.all(Hop.Onward.class);
    return !links.isEmpty()
        && (track.piece().rules().stream()
                .anyMatch(rule -> rule.metadata().notes().entrySet().contains(NOTE))
            || links.stream()
                .flatMap(it -> Stream.of(it.link().from(), it.link().to()))
                .map(SwitchPort::datapath)
                .anyMatch(withoutMpls::contains));
  }

  void enter(Hop route) {
    classify(route, Entry.Role.INGRESS);
    route.all(Hop.Detour.class).forEach(detour -> classify(detour.next(), Entry.Role.RETURN));
  }

  /** Takes the packets that come without a label, with an entry for each known destination. */
  private void classify(Hop hop, Entry.Role role) {
    Piece piece = track.piece();
    List<Edit> rewrites = hop.all(Hop.Detour.class).isEmpty() ? piece.rewrites() : List.of();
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
    if (fixed.isPresent() || hop.exits().stream().noneMatch(Hop.Onward.class::isInstance)) {
      add(
          hop,
          role,
          Compiler.classifier(hop.in(), piece.match(), 2 * track.level() + 1),
          entering(hop, rewrites, fixed.orElse(0L)));
      return;
    }
    Entry.Place asking = Compiler.classifier(hop.in(), piece.match(), 2 * track.level());
    add(hop, role, asking, ASK);
    for (long real : destinations.of(asking)) {
      Match match = piece.match().toBuilder().exact(Field.ETH_DST, real).build();
      add(
          hop,
          role,
          Compiler.classifier(hop.in(), match, 2 * track.level() + 1),
          entering(hop, rewrites, real));
    }
  }

  private void add(Hop hop, Entry.Role role, Entry.Place place, List<Action> actions) {
    int counter =
        role == Entry.Role.INGRESS ? counters.of(track.piece().counted(), place, actions, 0) : 0;
    wish.accept(new Entry(place, role, actions, counter), hop);
  }

  private List<Action> entering(Hop hop, List<Edit> rewrites, long real) {
    return Stream.of(rewrites, plainCopies(hop), labelledCopies(hop, real))
        .<Action>flatMap(List::stream)
        .toList();
  }

  private List<Action> plainCopies(Hop hop) {
    return hop.exits().stream()
        .filter(exit -> !(exit instanceof Hop.Onward))
        .flatMap(exit -> Compiler.output(track.piece(), hop, exit).stream())
        .toList();
  }

  private List<Action> labelledCopies(Hop hop, long real) {
    List<Action> actions = new ArrayList<>();
    for (Hop.Exit exit : hop.exits()) {
      if (exit instanceof Hop.Onward onward) {
        actions.add(Edit.set(Field.ETH_DST, transit(onward.next(), real)));
        actions.addAll(Compiler.output(track.piece(), hop, exit));
      }
    }
    return actions;
  }

  /** Gives the address under which packets must reach a hop. */
  private long transit(Hop hop, long real) {
    List<Action> actions = new ArrayList<>(labelledCopies(hop, real));
    if (hop.exits().size() == 1
        && actions.stream().findFirst().orElse(null) instanceof Edit.SetField next) {
      Optional<Entry> unchanged =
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
    Entry entry = labels.doing(hop.in(), List.copyOf(actions));
    wish.accept(entry, hop);
    return entry.place().match().value().get(Field.ETH_DST);
  }
}
