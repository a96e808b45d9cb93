package org.netengine.apps.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Topology;
import org.netengine.apps.fabric.FabricSnapshot;
import org.netengine.apps.fabric.RuleSections;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.labels.Assignment;
import org.netengine.labels.LabelAddress;
import org.netengine.labels.LabelException;
import org.netengine.labels.Labeller;
import org.netengine.labels.PathSet;
import org.netengine.labels.ShortestPaths;
import org.netengine.labels.Wildcard;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The labels of all shortest paths of one wiring. They stay in force while links only fail and
 * return, as long as they still join every two switches.
 *
 * <p>The top two bits of a label are its table's generation, so that the rules of a later table do
 * not misread it. Generation 0 is no table's.
 */
final class LabelTable {
  /** It matches no rule of any table. */
  static final int NO_PATH = 0;

  private static final Logger LOG = LoggerFactory.getLogger(LabelTable.class);
  private static final int BITS = Labeller.MAX_BITS - 2;
  private static final int GENERATIONS = 3;

  static final LabelTable NONE = new LabelTable(new FabricSnapshot(Topology.EMPTY), 0, step -> {});

  private record Ends(DatapathId from, DatapathId to) {
    static Ends of(Link link) {
      return new Ends(link.from().datapath(), link.to().datapath());
    }
  }

  private final List<DatapathId> switches;
  private final Set<DatapathId> terminals;
  private final Set<Ends> cables;
  private final int generation;
  private final Assignment assignment;
  private final Map<Ends, List<Integer>> pathsBetween;

  private LabelTable(FabricSnapshot wiring, int generation, Consumer<String> progress) {
    this.generation = generation;
    switches = List.copyOf(wiring.switches());
    terminals = wiring.terminals();
    cables = linksOf(wiring).map(Ends::of).collect(Collectors.toSet());
    assignment = assign(progress);
    PathSet paths = assignment.paths();
    pathsBetween =
        IntStream.range(0, paths.size())
            .boxed()
            .collect(Collectors.groupingBy(it -> ends(paths.source(it), paths.destination(it))));
  }

  /** The table to follow this one. It may take seconds, and any thread may make it. */
  LabelTable next(FabricSnapshot wiring, Consumer<String> progress) {
    return new LabelTable(wiring, generation % GENERATIONS + 1, progress);
  }

  private static Stream<Link> linksOf(FabricSnapshot wiring) {
    return wiring.switches().stream().flatMap(at -> wiring.linksFrom(at).stream());
  }

  private Assignment assign(Consumer<String> progress) {
    List<int[]> numbered =
        cables.stream().map(it -> new int[] {number(it.from), number(it.to)}).toList();
    try {
      PathSet paths =
          ShortestPaths.between(
              ShortestPaths.neighbours(switches.size(), numbered),
              terminals.stream().mapToInt(this::number).toArray(),
              BITS);
      return new Labeller(paths, BITS, progress).best();
    } catch (LabelException e) {
      LOG.warn("Packets are forwarded by a rule for each destination, since {}", e.getMessage());
      return new Assignment(new PathSet(0, List.of()), new int[0], List.of());
    }
  }

  private int number(DatapathId datapath) {
    return Collections.binarySearch(switches, datapath);
  }

  private Ends ends(int from, int to) {
    return new Ends(switches.get(from), switches.get(to));
  }

  private Ends endsOf(int link) {
    return ends(assignment.paths().from(link), assignment.paths().to(link));
  }

  /** Of parallel cables, the first that works. */
  private static Optional<Link> linkOf(Ends ends, FabricSnapshot wiring) {
    return wiring.linksFrom(ends.from).stream()
        .filter(it -> it.to().datapath().equals(ends.to))
        .findFirst();
  }

  /** Whether a new table would give no two switches a shorter path, or one that they lack. */
  boolean serves(FabricSnapshot wiring) {
    if (!terminals.containsAll(wiring.terminals())
        || !linksOf(wiring).map(Ends::of).allMatch(cables::contains)) {
      return false;
    }
    return pathsBetween.entrySet().stream()
        .allMatch(
            pair ->
                !wiring.terminals().containsAll(List.of(pair.getKey().from, pair.getKey().to))
                    || pair.getValue().stream().anyMatch(path -> works(path, wiring))
                    || !wiring
                        .distancesTo(Set.of(pair.getKey().to))
                        .containsKey(pair.getKey().from));
  }

  private boolean works(int path, FabricSnapshot wiring) {
    return Arrays.stream(assignment.paths().linksOf(path))
        .allMatch(link -> linkOf(endsOf(link), wiring).isPresent());
  }

  /** The labels of the paths between two switches that work now. */
  IntStream labels(DatapathId from, DatapathId to, FabricSnapshot wiring) {
    return pathsBetween.getOrDefault(new Ends(from, to), List.of()).stream()
        .filter(path -> works(path, wiring))
        .mapToInt(path -> generation << BITS | assignment.labels()[path]);
  }

  /** The switches that some path passes through. */
  Set<DatapathId> transit() {
    PathSet paths = assignment.paths();
    return IntStream.range(0, paths.size())
        .flatMap(path -> Arrays.stream(paths.linksOf(path)).skip(1))
        .map(paths::from)
        .distinct()
        .mapToObj(switches::get)
        .collect(Collectors.toSet());
  }

  /** The rules of the links that work now. */
  List<RuleSections.Placed> rules(FabricSnapshot wiring, int priority) {
    List<RuleSections.Placed> rules = new ArrayList<>();
    for (int link = 0; link < assignment.paths().links(); link++) {
      List<Wildcard> wildcards = assignment.rules().get(link);
      linkOf(endsOf(link), wiring)
          .map(Link::from)
          .ifPresent(
              out ->
                  wildcards.forEach(
                      it ->
                          rules.add(
                              new RuleSections.Placed(
                                  out.datapath(),
                                  FlowMod.add(
                                      match(it), priority, List.of(Action.output(out.port())))))));
    }
    return rules;
  }

  private Match match(Wildcard wildcard) {
    return Match.builder()
        .masked(
            Field.ETH_DST,
            LabelAddress.of(0, generation << BITS | wildcard.value()),
            LabelAddress.pathMask(-1 << BITS | wildcard.mask()))
        .build();
  }
}
