package org.netengine.cluster.switches;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.netengine.netip.DatapathId;

class SwitchBalancerTest {
  @Property(seed = "8", tries = 200)
  void movesEndAndEachNarrowsTheGap(
      @ForAll @Size(min = 1, max = 30) List<@IntRange(min = 100, max = 5000) Integer> loads) {
    List<Map<DatapathId, Long>> engines = List.of(new HashMap<>(), new HashMap<>());
    loads.forEach(load -> engines.get(0).put(new DatapathId(engines.get(0).size()), (long) load));
    while (true) {
      int heavy = sum(engines.get(0)) >= sum(engines.get(1)) ? 0 : 1;
      Map<DatapathId, Long> from = engines.get(heavy);
      Map<DatapathId, Long> to = engines.get(1 - heavy);
      long gap = sum(from) - sum(to);
      Optional<DatapathId> move = SwitchBalancer.choose(from, sum(from), sum(to));
      if (move.isEmpty()) {
        assertThat((double) gap)
            .isLessThanOrEqualTo(Math.max(0.2 * sum(from), 1.25 * Collections.min(from.values())));
        return;
      }
      to.put(move.get(), from.remove(move.get()));
      assertThat(Math.abs(sum(from) - sum(to))).isLessThan(gap);
    }
  }

  private static long sum(Map<DatapathId, Long> weights) {
    return weights.values().stream().mapToLong(Long::longValue).sum();
  }
}
