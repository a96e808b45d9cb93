package org.netengine.labels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.netengine.labels.exact.ExactLabeller;

class LabellerTest {
  private static final Consumer<String> QUIET = step -> {};

  /** Walks each path as its switches would, with nothing but its label and their rules. */
  private static void assertForwards(Assignment assignment, int bits) {
    PathSet paths = assignment.paths();
    Map<Integer, List<Integer>> linksAt =
        IntStream.range(0, paths.links()).boxed().collect(Collectors.groupingBy(paths::from));
    for (int path = 0; path < paths.size(); path++) {
      int label = assignment.labels()[path];
      int[] switches = paths.switchesOf(path);
      List<List<Integer>> expected = new ArrayList<>();
      List<List<Integer>> taken = new ArrayList<>();
      for (int hop = 0; hop < switches.length; hop++) {
        expected.add(hop + 1 < switches.length ? List.of(switches[hop + 1]) : List.of());
        taken.add(
            linksAt.getOrDefault(switches[hop], List.of()).stream()
                .filter(
                    link -> assignment.rules().get(link).stream().anyMatch(it -> it.matches(label)))
                .map(paths::to)
                .toList());
      }
      assertThat(taken).isEqualTo(expected);
      assertThat(Integer.toUnsignedLong(label)).isLessThan(1L << bits);
    }
  }

  private static PathSet randomNetwork(long seed, int switches, int cables) throws LabelException {
    Random random = new Random(seed);
    List<int[]> ends =
        Stream.generate(() -> random.ints(2, 0, switches).toArray()).limit(cables).toList();
    int[] terminals =
        IntStream.range(0, switches).filter(unused -> random.nextInt(4) > 0).toArray();
    return ShortestPaths.between(ShortestPaths.neighbours(switches, ends), terminals, 32);
  }

  /** Two cores, pairs of distribution switches, and four racks for each pair. */
  private static PathSet clos(int pairs, int removed, long seed) throws LabelException {
    List<int[]> cables = new ArrayList<>();
    int firstRack = 2 + 2 * pairs;
    for (int middle = 0; middle < 2 * pairs; middle++) {
      for (int other = 0; other < 6; other++) {
        cables.add(
            new int[] {2 + middle, other < 2 ? other : firstRack + middle / 2 * 4 + other - 2});
      }
    }
    Collections.shuffle(cables, new Random(seed));
    int switches = firstRack + 4 * pairs;
    return ShortestPaths.between(
        ShortestPaths.neighbours(switches, cables.subList(removed, cables.size())),
        IntStream.range(firstRack, switches).toArray(),
        32);
  }

  private static int[][] grid(int side) {
    List<int[]> cables = new ArrayList<>();
    for (int at = 0; at < side * side; at++) {
      cables.add(new int[] {at, at % side + 1 < side ? at + 1 : at});
      cables.add(new int[] {at, at + side < side * side ? at + side : at});
    }
    return ShortestPaths.neighbours(side * side, cables);
  }

  @Property(tries = 60, seed = "1")
  void everyPathOfAnyNetworkIsForwardedByItsLabel(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 14) int switches,
      @ForAll @IntRange(max = 30) int cables,
      @ForAll @IntRange(min = 8, max = 32) int bits)
      throws LabelException {
    PathSet paths = randomNetwork(seed, switches, cables);
    Assignment best = new Labeller(paths, bits, QUIET).best();
    Assignment greedy = new Labeller(paths, bits, QUIET).greedy();
    assertForwards(best, bits);
    assertForwards(greedy, bits);
    assertThat(best.ruleCount()).isBetween(paths.links(), greedy.ruleCount());
  }

  @Property(tries = 8, seed = "2")
  void aClosNetworkWithFailuresNeedsFewRules(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 7) int removed) throws LabelException {
    Assignment assignment = new Labeller(clos(6, removed, seed), 32, QUIET).best();
    assertForwards(assignment, 32);
    assertThat(assignment.ruleCount()).isLessThan(assignment.paths().links() * 3 / 2);
  }

  @Property(tries = 40, seed = "3")
  void theExactSolverBoundsTheHeuristics(
      @ForAll long seed,
      @ForAll @IntRange(min = 3, max = 7) int cables,
      @ForAll @IntRange(min = 3, max = 5) int bits)
      throws LabelException {
    PathSet paths = randomNetwork(seed, 5, cables);
    Assignment exact = ExactLabeller.solve(paths, bits, Duration.ofMinutes(1), QUIET);
    assertForwards(exact, bits);
    assertThat(exact.ruleCount())
        .isBetween(paths.links(), new Labeller(paths, bits, QUIET).best().ruleCount());
  }

  @Test
  void aWholeClosNetworkAndATreeNeedOneRuleForEachLink() throws LabelException {
    PathSet clos = clos(8, 0, 0);
    assertThat(clos.size()).isEqualTo(32 * (28 * 8 + 3 * 2));
    assertThat(new Labeller(clos, 32, QUIET).best().ruleCount()).isEqualTo(2 * 96);

    List<int[]> tree = IntStream.range(1, 90).mapToObj(it -> new int[] {it, (it - 1) / 3}).toList();
    PathSet paths =
        ShortestPaths.between(
            ShortestPaths.neighbours(90, tree), IntStream.range(0, 90).toArray(), 32);
    assertThat(new Labeller(paths, 32, QUIET).best().ruleCount()).isEqualTo(2 * 89);
  }

  /** Three of four labels are a set that no one wildcard matches. */
  @Test
  void theExactSolverFindsWhenALinkNeedsTwoRules() throws LabelException {
    PathSet paths =
        new PathSet(
            6,
            List.of(
                new int[] {0, 1, 2}, new int[] {0, 1, 3}, new int[] {0, 1, 4}, new int[] {0, 5}));
    Assignment exact = ExactLabeller.solve(paths, 2, Duration.ofMinutes(1), QUIET);
    assertForwards(exact, 2);
    assertThat(exact.ruleCount()).isEqualTo(paths.links() + 1);
    assertThat(ExactLabeller.solve(paths, 3, Duration.ofMinutes(1), QUIET).isPerfect()).isTrue();

    assertThatThrownBy(() -> ExactLabeller.solve(paths, 1, Duration.ofMinutes(1), QUIET))
        .hasMessageContaining("cannot fit in 1 bits");
    assertThatThrownBy(() -> new Labeller(paths, 1, QUIET).best())
        .hasMessageContaining("do not fit in 1 bits");
  }

  @Test
  void whatIsTooLargeIsRefusedBeforeAnyWork() {
    assertThatThrownBy(() -> ShortestPaths.between(grid(20), new int[] {0, 399}, 32))
        .hasMessageContaining("cannot fit in 32 bits: 35,345,263,800 paths");
    assertThatThrownBy(() -> ShortestPaths.between(grid(14), new int[] {0, 195}, 32))
        .hasMessageContaining("the limit is 1,000,000 paths");
    assertThatThrownBy(() -> ExactLabeller.solve(clos(4, 0, 0), 32, Duration.ofMinutes(1), QUIET))
        .hasMessageContaining("too large to solve exactly");
  }

  @Property(tries = 200, seed = "4")
  void everyAddressIsUnicastAndLocal(
      @ForAll @IntRange(max = LabelAddress.HOSTS - 1) int host, @ForAll int path) {
    long address = LabelAddress.of(host, path);
    assertThat(address >>> 40 & 3).isEqualTo(2);
    assertThat(address >>> 48).isZero();
    assertThat(List.of(LabelAddress.host(address), LabelAddress.path(address)))
        .containsExactly(host, path);
  }
}
