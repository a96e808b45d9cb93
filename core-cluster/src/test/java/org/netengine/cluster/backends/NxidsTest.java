package org.netengine.cluster.backends;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class NxidsTest {
  @Property(seed = "8", tries = 200)
  void anOpenEventIsKnownAgainAndAnotherEnginesIsNone(
      @ForAll int first, @ForAll @IntRange(min = 1, max = 1 << 20) int later) {
    Assume.that(first != 0 && first + later != 0);
    Nxids own = new Nxids();
    Nxids other = new Nxids();
    own.setNumber(63);
    other.setNumber(1);
    int seen = own.outward(first);
    own.outward(first + later);

    assertThat(own.inward(seen)).isEqualTo(first);
    assertThat(own.inward(other.outward(first))).isZero();
    assertThat(own.inward(0)).isZero();
  }
}
