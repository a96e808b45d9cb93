package org.netengine.cluster.switches;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

class MarkerBoundaryTest {
  private static byte[] packet(int number) {
    return Header.message(Version.OF_13, Kind.PACKET_IN, 0, new Writer().u32(number).toBytes());
  }

  private static List<Integer> fingerprints(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(number -> MarkerBoundary.fingerprint(packet(number)))
        .toList();
  }

  /**
   * The source has taken the packets below 100, and the target has heard those from {@code first}
   * on.
   */
  @Property(seed = "8", tries = 300)
  void theTargetGoesOnWhereTheSourceStoppedWhereverItsOwnMarkerFell(
      @ForAll @IntRange(min = 40, max = 99) int first,
      @ForAll @IntRange(min = -60, max = 60) int shift,
      @ForAll @IntRange(max = MarkerBoundary.WIDTH) int heardAfter) {
    MarkerBoundary boundary =
        new MarkerBoundary(
            fingerprints(100 - MarkerBoundary.WIDTH, 100), fingerprints(100, 100 + heardAfter));
    List<byte[]> events = IntStream.range(first, 200).mapToObj(MarkerBoundaryTest::packet).toList();
    int marker = Math.max(0, 100 - first + shift);

    assertThat(events.get(boundary.find(events, marker))).isEqualTo(packet(100));
    assertThat(boundary.fits(events, marker)).isEqualTo(marker == 100 - first);
  }

  @Test
  void aSourceThatHeardNothingBeforeItsMarkerLeavesAllToTheTarget() {
    assertThat(
            new MarkerBoundary(List.of(), fingerprints(0, 2))
                .find(List.of(packet(0), packet(1)), 2))
        .isZero();
  }

  @Test
  void withNothingInCommonTheMarkerStands() {
    assertThat(
            new MarkerBoundary(fingerprints(7, 9), List.of())
                .find(List.of(packet(0), packet(1)), 1))
        .isOne();
  }
}
