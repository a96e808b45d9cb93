package org.netengine.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.labels.LabelException;
import org.netengine.labels.Labeller;
import org.netengine.labels.PathSet;
import org.netengine.labels.ShortestPaths;

class ProgressTest {
  @Test
  void aLongAssignmentShowsOneStepEachSecond() throws LabelException {
    List<int[]> ring = IntStream.range(0, 8).mapToObj(it -> new int[] {it, (it + 1) % 8}).toList();
    PathSet paths =
        ShortestPaths.between(
            ShortestPaths.neighbours(8, ring), IntStream.range(0, 8).toArray(), 32);
    AtomicLong tenths = new AtomicLong();
    List<String> shown = new ArrayList<>();
    Progress progress = new Progress(() -> tenths.getAndIncrement() * 100_000_000, shown::add);

    new Labeller(paths, 32, progress).greedy();

    assertThat(shown)
        .isNotEmpty()
        .hasSize((int) (tenths.get() - 1) / 10)
        .allMatch(it -> it.startsWith("greedy: "));
  }
}
