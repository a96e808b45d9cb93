package org.netengine.apps.labels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.apps.Frames.BROADCAST;
import static org.netengine.apps.Frames.arpReply;
import static org.netengine.apps.Frames.arpRequest;
import static org.netengine.apps.Frames.introduce;
import static org.netengine.apps.Frames.tcp;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.netengine.apps.VirtualNetwork;
import org.netengine.apps.VirtualNetwork.Delivery;
import org.netengine.apps.api.Scheduler;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;
import org.netengine.labels.LabelAddress;

class MacLabelsTest {
  private final VirtualNetwork network = new VirtualNetwork(MacLabelsTest::module);

  private static MacLabels module(Scheduler scheduler) {
    return new MacLabels(scheduler, Runnable::run);
  }

  private long resolve(int from, int target) {
    List<Delivery> answers = network.send(from + "/1", arpRequest(from, target));
    assertThat(answers).extracting(Delivery::port).containsExactly(from + "/1");
    assertThat(answers.get(0).packet().get(Field.ARP_OP)).isEqualTo(2);
    return answers.get(0).packet().get(Field.ARP_SHA);
  }

  /** Sends to a host by an address, and expects it to get the packet once, under its real one. */
  private Delivery reach(int from, int to, long mac) {
    List<Delivery> data =
        network.send(from + "/1", tcp(from, to, mac, 1000, 80)).stream()
            .filter(it -> it.packet().has(Field.TCP_DST))
            .toList();
    assertThat(data)
        .singleElement()
        .extracting(it -> it.packet().bytes())
        .isEqualTo(tcp(from, to, to, 1000, 80).bytes());
    return data.get(0);
  }

  @Test
  void hostsGetLabelsThatTheSwitchesForwardAlone() {
    introduce(network);
    long label = resolve(1, 2);
    assertThat(label >>> 40 & 3).as("unicast and locally administered").isEqualTo(2);
    assertThat(reach(1, 2, label).switches()).hasSize(3).startsWith(1L).endsWith(2L);
    assertThat(network.asked).isEmpty();
    assertThat(network.rules(4))
        .filteredOn(it -> it.match().tests(Field.ETH_DST))
        .hasSize(3)
        .noneMatch(it -> it.match().mask().fills(Field.ETH_DST));
  }

  @Test
  void anUnknownHostIsAskedAndNeitherSideSeesARealAddress() {
    List<Delivery> asked = network.send("1/1", arpRequest(1, 2));
    assertThat(asked).extracting(Delivery::port).containsExactly("1/2", "2/1", "2/2", "3/1", "3/2");
    Packet request = asked.get(1).packet();
    Packet reply = network.send("2/1", arpReply(2, request)).get(0).packet();
    assertThat(reply.get(Field.ETH_DST)).isEqualTo(1);
    reach(1, 2, reply.get(Field.ARP_SHA));
    assertThat(network.asked).isEmpty();
    reach(2, 1, request.get(Field.ARP_SHA));
    assertThat(network.asked).isEmpty();
  }

  @Test
  void aFailureRelabelsOnlyTheHostsAffectedAndTheStaleLabelStillWorks() {
    introduce(network);
    long stale = resolve(1, 2);
    resolve(3, 1);
    long spine = reach(1, 2, stale).switches().get(1);

    List<Delivery> news = network.fail("2/" + spine);
    assertThat(news).extracting(Delivery::port).containsExactly("1/1");
    assertThat(news.get(0).packet().get(Field.ARP_SPA)).isEqualTo(0x0A000002);
    assertThat(reach(1, 2, news.get(0).packet().get(Field.ARP_SHA)).switches())
        .doesNotContain(spine);
    assertThat(network.asked).isEmpty();

    reach(1, 2, stale);
    assertThat(reach(1, 2, stale).port()).isEqualTo("2/1");
    assertThat(network.asked).isEmpty();
  }

  @Test
  void failuresThatLeaveOnlyALongerPathGetNewLabels() {
    introduce(network);
    long stale = resolve(1, 2);
    List<Delivery> news = network.fail("1/5", "1/6", "2/4", "2/5");
    long fresh = news.get(news.size() - 1).packet().get(Field.ARP_SHA);
    assertThat(reach(1, 2, fresh).switches()).containsExactly(1L, 4L, 3L, 6L, 2L);
    assertThat(network.asked).isEmpty();
    reach(1, 2, stale);
    network.repair();
    reach(1, 2, fresh);
  }

  @Test
  void aLabelOutlastsAMoveOfItsHostAndARestartOfTheModule() {
    introduce(network);
    long label = resolve(1, 2);
    network.send("3/2", arpRequest(2, 2));
    assertThat(reach(1, 2, label).port()).isEqualTo("3/2");

    network.restart(MacLabelsTest::module);
    network.onDelivery(
        it -> {
          if (it.port().equals("3/2")
              && it.packet().has(Field.ARP_OP)
              && it.packet().get(Field.ARP_OP) == 1) {
            network.inject("3/2", arpReply(2, it.packet()));
          }
        });
    network.send("1/1", tcp(1, 2, label, 1000, 80));
    assertThat(reach(1, 2, label).port()).isEqualTo("3/2");
  }

  @Test
  void aRealAddressStillReachesItsHost() {
    introduce(network);
    assertThat(reach(1, 3, 3).port()).isEqualTo("3/1");
  }

  @Test
  void noMadeUpLabelCirclesOrReachesAnotherHost() {
    introduce(network);
    int host = LabelAddress.host(resolve(1, 2));
    new Random(1)
        .ints(200)
        .forEach(
            path -> assertThat(reach(1, 2, LabelAddress.of(host, path)).port()).isEqualTo("2/1"));
  }

  @Test
  void aBroadcastReachesEachEdgePortOnceThoughALinkIsNotFoundYet() {
    network.hide("1/4");
    assertThat(network.send("2/1", tcp(2, 255, BROADCAST, 68, 67)))
        .extracting(Delivery::port)
        .containsExactly("1/1", "1/2", "2/2", "3/1", "3/2");
  }
}
