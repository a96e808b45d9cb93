package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.paths.RuleStatus;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.lab.Lab;

class MacLabelledPathsTest extends Diamond {
  private static final String MAC = " notes.labels:mac";
  private static final List<String> ADDRESSES =
      List.of("00:00:00:00:00:04", "02:00:00:00:00:05", "ff:ff:ff:ff:ff:ff");

  /**
   * Sends a packet that the engine may have to see, and expects it once on each port, as it was.
   */
  private void expect(String headers, String... ports) {
    int before = fabric.deliveries().size();
    fabric.send("1/1", headers);
    byte[] sent = Packets.of(FlowSyntax.match(headers).value(), new byte[20]).bytes();
    Lab.eventually()
        .untilAsserted(
            () ->
                assertThat(fabric.deliveries().stream().skip(before))
                    .allSatisfy(it -> assertThat(it.packet().bytes()).isEqualTo(sent))
                    .map(it -> it.port().toString().substring(2))
                    .containsExactlyInAnyOrder(ports));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/>", " proactive='true'/>"})
  void everyDestinationIsRestoredAndATransitSwitchNeedsOneRuleForAll(String mode) throws Exception {
    rules.lab.compose(Rules.MODULE + mode);
    rules.add("any from:1/1 to:4/1" + MAC);
    Lab.eventually().until(() -> rules.status("any").state() == RuleStatus.State.INSTALLED);
    for (String address : ADDRESSES) {
      expect("dl_type=0x9999,dl_dst=" + address, "4/1");
      awaitTrip("1/1", WEB + ",dl_dst=" + address, "4/1 [1, 2, 4]");
    }
    assertThat(fabric.rules(2))
        .filteredOn(it -> it.match().tests(Field.ETH_DST))
        .singleElement()
        .matches(it -> !it.match().mask().fills(Field.ETH_DST));
  }

  @Test
  void aTreeWithAMiddleboxAndACountFollowsAFailure() throws Exception {
    fabric.reflect("5/2");
    rules.add("web from:1/1 to:1/2,2/1,4/1 via:5/2 count:true match:" + WEB + MAC);
    String packet = WEB + ",dl_dst=" + ADDRESSES.get(0);
    expect(packet, "5/2", "1/2", "2/1", "4/1");
    fabric.setLink("1/5", false);
    Lab.eventually().until(() -> !rules.status("web").paths().toString().contains("0x1/5"));
    expect(packet, "5/2", "1/2", "2/1", "4/1");
    assertThat(rules.status("web").count().orElseThrow().packets()).isEqualTo(2);
    assertThat(fabric.commands())
        .filteredOn(it -> !it.flowMod().command().deletes())
        .map(it -> it.flowMod().toString())
        .filteredOn(it -> it.contains("tcp_dst"))
        .isNotEmpty()
        .noneMatch(it -> it.contains("mpls"));
  }

  @Test
  void aKnownAddressNeedsNoFirstPacketAndAPathMayRepeatALink() throws Exception {
    rules.add(
        "set from:1/1 to:4/1 match:udp rewrite:mod_dl_dst:00:00:00:00:00:09 path:1,2,1,2,4" + MAC);
    assertThat(fabric.send("1/1", "udp"))
        .singleElement()
        .satisfies(
            it -> {
              assertThat(it.switches()).containsExactly(1L, 2L, 1L, 2L, 4L);
              assertThat(it.packet().get(Field.ETH_DST)).isEqualTo(9);
            });
  }

  @Test
  void anAddressOfALowerRuleDoesNotTakeAHigherOnesPackets() throws Exception {
    rules.add("low from:1/1 to:4/1 priority:1" + MAC);
    rules.add("high from:1/1 to:5/1 priority:2 match:udp" + MAC);
    expect("tcp,dl_dst=" + ADDRESSES.get(0), "4/1");
    expect("udp,dl_dst=" + ADDRESSES.get(0), "5/1");
  }
}
