package org.netengine.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Labels for a network in tiers. Each link belongs to a stage, which is a hop at which paths take
 * it. A label has a field for each stage, which names the path's link there, so one rule on that
 * field serves the link.
 *
 * <p>A path round a failure may have two links of one stage. Its field names one, and the others,
 * its detour, are told from the bits above the fields.
 */
final class Stages {
  private static final int NONE = -1;

  /** Which of the hops at which paths take a link is its stage. */
  enum Choice {
    /** This suits a fabric with failures, where a few paths go out of their way. */
    COMMONEST,
    /** This suits a tree, where paths turn at any height. */
    LATEST;

    int among(int[] uses) {
      return IntStream.range(0, uses.length)
          .reduce((a, b) -> uses[b] > (this == LATEST ? 0 : uses[a]) ? b : a)
          .orElseThrow();
    }
  }

  private final PathSet paths;
  private final int[] stageOf;

  /** How many paths have both this link and another of its stage. */
  private final int[] contested;

  private Stages(PathSet paths, int count, Choice choice) {
    this.paths = paths;
    int[][] uses = new int[paths.links()][count];
    for (int path = 0; path < paths.size(); path++) {
      int[] links = paths.linksOf(path);
      for (int hop = 0; hop < links.length; hop++) {
        uses[links[hop]][Math.min(hop, count - 1)]++;
      }
    }
    stageOf = Arrays.stream(uses).mapToInt(choice::among).toArray();
    contested = new int[paths.links()];
    for (int path = 0; path < paths.size(); path++) {
      int[] inStage = new int[count];
      for (int link : paths.linksOf(path)) {
        inStage[stageOf[link]]++;
      }
      for (int link : paths.linksOf(path)) {
        contested[link] += inStage[stageOf[link]] > 1 ? 1 : 0;
      }
    }
  }

  /** Labels with so many fields, unless these take more than the bits. */
  static Optional<PartialLabels> draft(PathSet paths, int count, Choice choice, int bits) {
    Stages stages = new Stages(paths, count, choice);
    int[] labels = new int[paths.size()];
    int width = 0;
    for (int stage = 0; stage < count; stage++) {
      int[] field = stages.field(stage);
      for (int path = 0; path < labels.length; path++) {
        labels[path] |= field[path] << width;
      }
      width += PartialLabels.widthOf(Arrays.stream(field).max().orElse(0) + 1);
      if (width > bits) {
        return Optional.empty();
      }
    }
    return Optional.of(new PartialLabels(labels, width, stages.detours()));
  }

  /** The link that a path's field names. Many detours share the others, so few need more rules. */
  private int named(int path, int stage) {
    int named = NONE;
    for (int link : paths.linksOf(path)) {
      if (stageOf[link] == stage && (named == NONE || contested[link] < contested[named])) {
        named = link;
      }
    }
    return named;
  }

  /** Each path's value in the field of a stage. */
  private int[] field(int stage) {
    int[] named = IntStream.range(0, paths.size()).map(path -> named(path, stage)).toArray();
    Map<Integer, BitSet> passed = new LinkedHashMap<>();
    for (int path = 0; path < named.length; path++) {
      if (named[path] != NONE) {
        BitSet switches = passed.computeIfAbsent(named[path], unused -> new BitSet());
        Arrays.stream(paths.switchesOf(path)).forEach(switches::set);
      }
    }
    BitSet[] codesAt = Stream.generate(BitSet::new).limit(paths.switches()).toArray(BitSet[]::new);
    BitSet[] codesPassing =
        Stream.generate(BitSet::new).limit(paths.switches()).toArray(BitSet[]::new);
    int[] codes = new int[paths.links()];
    // Two links may share a code unless the paths of one pass the switch of the other.
    passed.forEach(
        (link, switches) -> {
          BitSet taken = union(codesAt, switches.stream());
          taken.or(codesPassing[paths.from(link)]);
          codes[link] = taken.nextClearBit(0);
          codesAt[paths.from(link)].set(codes[link]);
          switches.stream().forEach(at -> codesPassing[at].set(codes[link]));
        });
    return IntStream.range(0, named.length)
        .map(
            path ->
                named[path] != NONE
                    ? codes[named[path]]
                    : union(codesAt, Arrays.stream(paths.switchesOf(path))).nextClearBit(0))
        .toArray();
  }

  private static BitSet union(BitSet[] sets, IntStream chosen) {
    BitSet union = new BitSet();
    chosen.forEach(index -> union.or(sets[index]));
    return union;
  }

  /** Numbers the detours from 1. A path without one gets 0. */
  private int[] detours() {
    Map<List<Integer>, Integer> numbers = new HashMap<>(Map.of(List.of(), 0));
    int[] detours = new int[paths.size()];
    for (int path = 0; path < detours.length; path++) {
      List<Integer> detour = new ArrayList<>(0);
      for (int link : paths.linksOf(path)) {
        if (contested[link] > 0 && named(path, stageOf[link]) != link) {
          detour.add(link);
        }
      }
      detours[path] = numbers.computeIfAbsent(detour, unused -> numbers.size());
    }
    return detours;
  }
}
