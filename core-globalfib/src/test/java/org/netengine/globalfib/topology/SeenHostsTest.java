package org.netengine.globalfib.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.globalfib.lab.Fabric.port;

import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.netengine.api.topology.Host;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

class SeenHostsTest {
  private final SeenHosts hosts = new SeenHosts();

  private boolean hear(String port, long mac, String headers, Duration at) {
    Bits bits = FlowSyntax.match(headers).value().toBuilder().set(Field.ETH_SRC, mac).build();
    PacketInView arrival = new PacketInView();
    byte[] frame = Packets.of(bits, new byte[0]).bytes();
    arrival.read(PacketIn.of(new Packet(frame, 1)).encode(Version.OF_13, 0));
    return hosts.learn(port(port), arrival, at.toNanos());
  }

  @Test
  void aFloodOfAddressesFillsOnlyItsOwnPortAndIsThenNoNews() {
    long news =
        LongStream.rangeClosed(1, 5000)
            .filter(mac -> hear("1/1", mac, "ip", Duration.ZERO))
            .count();

    assertThat(news).isEqualTo(SeenHosts.MAX_ON_A_PORT);
    assertThat(hear("1/2", 6000, "ip", Duration.ZERO)).isTrue();
  }

  @Test
  void onAFullPortTheHostSilentLongestMakesRoomInTime() {
    LongStream.rangeClosed(1, SeenHosts.MAX_ON_A_PORT)
        .forEach(mac -> hear("1/1", mac, "ip", Duration.ZERO));
    hear("1/1", 1, "ip", Duration.ofMinutes(1));

    hear("1/1", 6000, "ip", Duration.ofMinutes(5));

    assertThat(hosts.all()).map(Host::mac).contains(1L, 6000L).doesNotContain(2L);
  }

  @Test
  void onlyArpTakesAnAddressFromAnotherHost() {
    hear("1/1", 1, "ip,nw_src=10.0.0.1", Duration.ZERO);
    hear("1/2", 2, "ip,nw_src=10.0.0.1", Duration.ZERO);
    assertThat(hosts.all()).map(it -> it.ipv4Text().orElse("")).containsExactly("10.0.0.1", "");

    hear("1/2", 2, "dl_vlan=7,arp,arp_spa=10.0.0.1", Duration.ZERO);
    assertThat(hosts.all()).map(it -> it.ipv4Text().orElse("")).containsExactly("", "10.0.0.1");
  }

  @Test
  void noPacketInIsTooShortOrTooOddToRead() {
    Random random = new Random(1);
    PacketInView arrival = new PacketInView();
    int read = 0;
    for (int i = 0; i < 50_000; i++) {
      byte[] whole =
          PacketIn.of(Packets.parse("eth_type=0x806,in_port=1,eth_src=02:00:00:00:00:01"))
              .encode(i % 2 == 0 ? Version.OF_10 : Version.OF_13, 0);
      whole[8 + random.nextInt(whole.length - 8)] = (byte) random.nextInt();
      if (arrival.read(Arrays.copyOf(whole, 8 + random.nextInt(whole.length - 7)))) {
        Probe.token(arrival);
        hosts.learn(port("1/1"), arrival, 0);
        read++;
      }
    }
    assertThat(read).isPositive();
  }
}
