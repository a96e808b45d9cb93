package org.netengine.apps.multipath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.apps.Frames.arpRequest;
import static org.netengine.apps.Frames.introduce;
import static org.netengine.apps.Frames.tcp;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.apps.VirtualNetwork;
import org.netengine.apps.VirtualNetwork.Delivery;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;

class EcmpTest {
  private final VirtualNetwork network = new VirtualNetwork(Ecmp::new);

  private Map<Long, Long> spread() {
    return IntStream.range(1000, 1300)
        .mapToObj(port -> network.send("1/1", tcp(1, 2, 2, port, 80)))
        .peek(copies -> assertThat(copies).extracting(Delivery::port).containsExactly("2/1"))
        .collect(Collectors.groupingBy(it -> it.get(0).switches().get(1), Collectors.counting()));
  }

  @Test
  void flowsSpreadEvenlyOverThePathsThatWork() {
    introduce(network);
    assertThat(spread())
        .containsOnlyKeys(4L, 5L, 6L)
        .allSatisfy((spine, flows) -> assertThat(flows).isBetween(70L, 130L))
        .isEqualTo(spread());
    network.fail("2/5");
    assertThat(spread()).containsOnlyKeys(4L, 6L);
    assertThat(network.asked).isEmpty();
  }

  @Test
  void aHostThatMovesIsNotTakenToBeOnBothSwitches() {
    introduce(network);
    network.pass(Duration.ofSeconds(2));
    network.send("3/2", arpRequest(2, 2));
    assertThat(network.send("2/2", tcp(4, 2, 2, 1000, 80)))
        .extracting(Delivery::port)
        .containsExactly("3/2");
  }

  @Test
  void aPortHoldsOnlySoManyHostsUntilOneFallsSilent() {
    Function<Integer, Packet> hello =
        mac -> tcp(1, 2, 2, 1, 1).rewritten(new Rewrite(List.of(Edit.set(Field.ETH_SRC, mac))));
    network.send("2/1", arpRequest(2, 2));
    assertThat(
            network.send(
                "1/1", IntStream.range(100, 1200).boxed().map(hello).toArray(Packet[]::new)))
        .hasSize(1024);
    network.pass(Duration.ofMinutes(5));
    assertThat(network.send("1/1", hello.apply(5000))).hasSize(1);
  }
}
