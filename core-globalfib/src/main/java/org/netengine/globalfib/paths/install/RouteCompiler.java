package org.netengine.globalfib.paths.install;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.globalfib.paths.plan.ClassRoute;
import org.netengine.globalfib.paths.plan.RouteHop;
import org.netengine.globalfib.paths.plan.TrafficClass;
import org.netengine.netip.DatapathId;

/** Turns tracks into the entries of every switch. */
final class RouteCompiler {
  /** A label hides the Ethernet type, so a match without one carries these, each under its own. */
  private static final List<Integer> USUAL_TYPES =
      List.of(EtherType.IPV4, EtherType.IPV6, EtherType.ARP);

  private static final int LOWEST_CLASSIFIER = 100;

  /** A label's three bits of traffic class mark the flows that are counted along the way. */
  private static final int MARKS = 8;

  private final MplsLabels labels;
  private final LinkMacLabels macLabels;
  private final RouteCounters counters;
  private final SeenDestinations destinations;
  private final Set<DatapathId> withoutMpls;
  private final Map<RouteEntry.Place, WantedEntry> wishes = new LinkedHashMap<>();
  private final Map<RouteEntry.Place, BitSet> marksPassing = new HashMap<>();

  RouteCompiler(
      Collection<RouteEntry> installed,
      RouteCounters counters,
      SeenDestinations destinations,
      Set<DatapathId> withoutMpls) {
    labels = new MplsLabels(installed);
    macLabels = new LinkMacLabels(installed);
    this.counters = counters;
    this.destinations = destinations;
    this.withoutMpls = withoutMpls;
  }

  Map<RouteEntry.Place, WantedEntry> compile(List<ClassRoute> tracks, Set<DatapathId> switches) {
    for (DatapathId datapath : switches) {
      RouteEntry.Place rest = new RouteEntry.Place(datapath, Match.ALL, 0);
      RouteEntry miss =
          new RouteEntry(rest, RouteEntry.Role.MISS, List.of(Action.output(Port.CONTROLLER)), 0);
      wishes.put(rest, new WantedEntry(miss, 0, false, List.of()));
    }
    tracks.stream().filter(ClassRoute::enters).forEach(this::add);
    return wishes;
  }

  private void add(ClassRoute track) {
    TrafficClass piece = track.piece();
    RouteHop route = track.route().orElse(null);
    if (route == null && piece.isOptional()) {
      return;
    }
    if (route != null && MacRoute.suits(track, route, withoutMpls)) {
      new MacRoute(
              track, macLabels, destinations, counters, (entry, hop) -> wish(track, entry, hop))
          .enter(route);
      return;
    }
    boolean typed = piece.match().tests(Field.ETH_TYPE);
    if (typed || !piece.outputs().isEmpty()) {
      for (int type :
          typed ? List.of((int) piece.match().value().get(Field.ETH_TYPE)) : USUAL_TYPES) {
        Flow flow = new Flow(track, type);
        if (route == null) {
          wish(
              track,
              new RouteEntry(
                  flow.classifierAt(piece.input()), RouteEntry.Role.INGRESS, List.of(), 0),
              null);
        } else {
          flow.enter(route);
        }
      }
    }
    if (!typed) {
      // What cannot be carried must not fall to a rule that has lost it.
      RouteEntry.Place rest = classifier(piece.input(), piece.match(), 2 * track.level());
      int counter =
          piece.outputs().isEmpty() ? counters.of(piece.counted(), rest, List.of(), 0) : 0;
      wish(
          track,
          new RouteEntry(rest, RouteEntry.Role.INGRESS, List.of(), counter),
          new RouteHop(piece.input(), List.of()));
    }
  }

  static RouteEntry.Place classifier(SwitchPort in, Match match, int rank) {
    return new RouteEntry.Place(
        in.datapath(),
        match.toBuilder().exact(Field.IN_PORT, in.port()).build(),
        LOWEST_CLASSIFIER + rank);
  }

  static List<Action> output(TrafficClass piece, RouteHop hop, RouteHop.Exit exit) {
    List<Action> actions = new ArrayList<>();
    piece.constraints().queue().ifPresent(queue -> actions.add(new Edit.SetQueue(queue)));
    actions.add(Action.output(exit.port() == hop.in().port() ? Port.IN_PORT : exit.port()));
    return actions;
  }

  private void wish(ClassRoute user, RouteEntry entry, @Nullable RouteHop hop) {
    wishes
        .computeIfAbsent(
            entry.place(),
            unused ->
                new WantedEntry(
                    entry, hop == null ? 0 : hop.height(), hop == null, new ArrayList<>()))
        .users()
        .add(user);
  }

  /** The packets of one track that have one Ethernet type. */
  private final class Flow {
    private final ClassRoute track;
    private final TrafficClass piece;
    private final int type;

    /** The transit entries that the packets pass under the label that they get at the ingress. */
    private final IdentityHashMap<RouteHop, RouteEntry> passed = new IdentityHashMap<>();

    Flow(ClassRoute track, int type) {
      this.track = track;
      this.type = type;
      piece = track.piece();
    }

    RouteEntry.Place classifierAt(SwitchPort in) {
      return classifier(
          in, piece.match().toBuilder().exact(Field.ETH_TYPE, type).build(), 2 * track.level() + 1);
    }

    void enter(RouteHop route) {
      List<Action> exits = exits(route, false);
      int mark = track.counter().map(passed::get).map(this::countAt).orElse(0);
      List<Action> actions = classify(route, exits, mark);
      RouteEntry.Place place = classifierAt(route.in());
      int counter = mark == 0 ? counters.of(piece.counted(), place, actions, 0) : 0;
      wish(track, new RouteEntry(place, RouteEntry.Role.INGRESS, actions, counter), route);
    }

    /**
     * Adds a twin of a transit entry for this flow alone, and gives its mark, or 0 if none is free.
     */
    private int countAt(RouteEntry shared) {
      List<BitSet> along =
          passed.values().stream()
              .map(it -> marksPassing.computeIfAbsent(it.place(), unused -> new BitSet()))
              .toList();
      BitSet used = new BitSet();
      along.forEach(used::or);
      int mark = used.nextClearBit(1);
      if (mark >= MARKS) {
        return 0;
      }
      along.forEach(marks -> marks.set(mark));
      Match marked = shared.place().match().toBuilder().exact(Field.MPLS_TC, mark).build();
      RouteEntry.Place place =
          new RouteEntry.Place(shared.place().datapath(), marked, MplsLabels.PRIORITY + 1);
      int counter = counters.of(piece.counted(), place, shared.actions(), Integer.BYTES);
      wish(
          track,
          new RouteEntry(place, RouteEntry.Role.TRANSIT, shared.actions(), counter),
          track.counter().orElseThrow());
      return mark;
    }

    /** The actions for an unlabelled packet. Only here can a switch reach the fields to rewrite. */
    private List<Action> classify(RouteHop hop, List<Action> exits, int mark) {
      List<Action> actions = new ArrayList<>();
      if (!exits.isEmpty() && hop.all(RouteHop.Detour.class).isEmpty()) {
        actions.addAll(piece.rewrites());
      }
      if (hop.exits().stream().anyMatch(RouteHop.Onward.class::isInstance)) {
        // The copies that leave the network here go first, while they have no label.
        hop.exits().stream()
            .filter(RouteHop.Delivery.class::isInstance)
            .forEach(it -> actions.addAll(output(piece, hop, it)));
        actions.add(new Edit.Push(EtherType.MPLS));
        actions.add(Edit.set(Field.MPLS_TC, mark));
      }
      actions.addAll(exits);
      return List.copyOf(actions);
    }

    /**
     * The actions that send the labelled copies on and then, unless they went first, the others.
     */
    private List<Action> exits(RouteHop hop, boolean labelled) {
      List<Action> actions = new ArrayList<>();
      List<RouteHop.Exit> plain = new ArrayList<>();
      for (RouteHop.Exit exit : hop.exits()) {
        if (exit instanceof RouteHop.Onward onward) {
          actions.add(Edit.set(Field.MPLS_LABEL, transit(onward.next())));
          actions.addAll(output(piece, hop, exit));
        } else {
          plain.add(exit);
        }
        if (exit instanceof RouteHop.Detour detour) {
          comeBack(detour.next());
        }
      }
      if (labelled && !plain.isEmpty()) {
        actions.add(new Edit.PopMpls(type));
      }
      if (labelled || actions.isEmpty()) {
        plain.forEach(exit -> actions.addAll(output(piece, hop, exit)));
      }
      return List.copyOf(actions);
    }

    private int transit(RouteHop hop) {
      List<Action> actions = exits(hop, true);
      int label = labels.of(hop.in(), actions);
      RouteEntry entry =
          new RouteEntry(MplsLabels.place(hop.in(), label), RouteEntry.Role.TRANSIT, actions, 0);
      wish(track, entry, hop);
      passed.put(hop, entry);
      return label;
    }

    private void comeBack(RouteHop hop) {
      Flow onward = new Flow(track, type);
      List<Action> actions = classify(hop, onward.exits(hop, false), 0);
      wish(track, new RouteEntry(classifierAt(hop.in()), RouteEntry.Role.RETURN, actions, 0), hop);
    }
  }
}
