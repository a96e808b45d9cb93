package org.netengine.flow.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.flow.Dice;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;

class OverlapIndexTest {
  private static final class Entry extends OverlapIndex.Region {
    final Match match;

    Entry(Bits value, Bits mask) {
      super(value);
      match = new Match(value, mask);
    }
  }

  private final Dice dice = new Dice(1);

  /** With many masks in the questions, a group has to give up some of its hash indexes. */
  @ParameterizedTest
  @ValueSource(ints = {3, 200})
  void findsWhatAScanFindsWhileRegionsComeAndGo(int questionMasks) {
    List<Bits> masks = List.of(Bits.maskOf(Field.ETH_SRC, Field.ETH_DST), bits(), bits());
    List<Bits> asked = Stream.generate(this::bits).limit(questionMasks).toList();
    OverlapIndex<Entry> index = new OverlapIndex<>();
    List<Entry> entries = new ArrayList<>();
    for (int step = 0; step < 8000; step++) {
      boolean shrinking = step / 1000 % 2 == 1;
      if (shrinking != dice.oneIn(5) && !entries.isEmpty()) {
        entries.remove(dice.below(entries.size())).leaveIndex();
      } else {
        Bits mask = dice.oneOf(masks);
        Entry entry = new Entry(bits(), mask);
        entries.add(entry);
        index.add(entry, mask);
      }

      Match question = new Match(bits(), dice.oneOf(asked));
      List<Entry> found = new ArrayList<>();
      index.forEachOverlapping(question, found::add);
      Set<Entry> scanned =
          entries.stream().filter(it -> it.match.overlaps(question)).collect(Collectors.toSet());
      assertThat(found).hasSameSizeAs(scanned);
      assertThat(Set.copyOf(found)).isEqualTo(scanned);
    }
  }

  private Bits bits() {
    return new Bits.Builder()
        .set(Field.ETH_SRC, dice.below(32))
        .set(Field.ETH_DST, dice.below(32))
        .build();
  }
}
