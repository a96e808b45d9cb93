package org.netengine.flow.space;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;

class HeaderSpaceTest {
  private static final int BITS = 6;

  @Property(tries = 500, seed = "5", shrinking = ShrinkingMode.OFF)
  void agreesWithListingEveryPacket(@ForAll long seed) {
    Random random = new Random(seed);
    HeaderSpace set = draw(random);
    List<HeaderSpace> others =
        Stream.generate(() -> draw(random)).limit(random.nextInt(6)).toList();
    Set<Integer> outside = members(set);
    others.forEach(other -> outside.removeAll(members(other)));

    assertThat(set.isEmpty()).isEqualTo(members(set).isEmpty());
    set.sample().ifPresent(sample -> assertThat(set.contains(sample)).isTrue());
    Set<Integer> part = set.partOutside(others).map(HeaderSpaceTest::members).orElse(Set.of());
    assertThat(part.isEmpty()).isEqualTo(outside.isEmpty());
    assertThat(part).isSubsetOf(outside);
  }

  private static HeaderSpace draw(Random random) {
    return new HeaderSpace(
        cube(random.nextInt(), random.nextInt() & random.nextInt() & random.nextInt()),
        Stream.generate(() -> cube(random.nextInt(), random.nextInt()))
            .limit(random.nextInt(8))
            .toList());
  }

  private static Match cube(int value, int mask) {
    return Match.builder().masked(Field.ETH_DST, value, mask & ((1 << BITS) - 1)).build();
  }

  private static Set<Integer> members(HeaderSpace set) {
    return IntStream.range(0, 1 << BITS)
        .filter(value -> set.contains(cube(value, -1).value()))
        .boxed()
        .collect(Collectors.toCollection(HashSet::new));
  }

  @Test
  void everyPacketHasATagOrHasNone() {
    List<Match> both = List.of(Match.parse("vlan_vid=0"), Match.parse("vlan_vid=0x1000/0x1000"));

    assertThat(HeaderSpace.ALL.without(both).isEmpty()).isTrue();
  }

  @Test
  void narrowingKeepsJustTheExceptionsThatMatter() {
    HeaderSpace odd =
        HeaderSpace.ALL.without(
            IntStream.range(0, 1000)
                .mapToObj(i -> Match.builder().exact(Field.ETH_DST, 2L * i).build())
                .toList());

    assertThat(odd).hasToString("any except 1000 matches");
    assertThat(odd.narrowing().apply(Match.builder().masked(Field.ETH_DST, 4, ~1).build()))
        .hasToString(
            "eth_dst=00:00:00:00:00:04/ff:ff:ff:ff:ff:fe except eth_dst=00:00:00:00:00:04");
  }
}
