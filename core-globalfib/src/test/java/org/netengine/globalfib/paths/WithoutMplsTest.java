package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.paths.RuleStatus;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.lab.Lab;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimListener;

/** Two switches, cabled on their ports 2, which answer every rule that uses MPLS with an error. */
class WithoutMplsTest implements ShimListener {
  private final Map<Long, EmulatedSwitch> switches = new HashMap<>();
  private final List<Packet> delivered = new CopyOnWriteArrayList<>();
  private ShimClient shim;

  @TempDir Path folder;

  @Test
  void aRuleTurnsToMacLabelsByItself() throws Exception {
    try (Rules rules = new Rules(new Lab(folder, 60_000));
        ShimClient client =
            new ShimClient(rules.lab.address(), "lab", List.of(Protocol.openFlow(4)), this)) {
      shim = client;
      LongStream.of(1, 2)
          .forEach(
              id ->
                  switches.put(
                      id,
                      new EmulatedSwitch(id, Version.OF_13, 2, wiringOf(id), System::nanoTime)));
      rules.lab.compose(Rules.MODULE + "/>");
      client.start();
      rules.awaitSwitches(2);
      assertThat(rules.add("web from:1/1 to:2/1 match:tcp").state())
          .isEqualTo(RuleStatus.State.INSTALLED);
      Packet packet = Packets.parse("eth_dst=00:00:00:00:00:02,eth_type=0x800,ip_proto=6");
      synchronized (this) {
        switches.get(1L).fromPort(1, packet.bytes());
      }
      Lab.eventually()
          .untilAsserted(
              () -> assertThat(delivered).map(Packet::bytes).containsExactly(packet.bytes()));
    }
  }

  private EmulatedSwitch.Wiring wiringOf(long id) {
    return new EmulatedSwitch.Wiring() {
      @Override
      public void toController(byte[] message) {
        shim.send(new DatapathId(id), message);
      }

      @Override
      public void toPort(int port, byte[] frame) {
        Packet packet = new Packet(frame, port);
        if (port == 2) {
          switches.get(3 - id).fromPort(2, frame);
        } else if (id == 2 && packet.get(Field.ETH_TYPE) != EtherType.LLDP) {
          delivered.add(packet);
        }
      }
    };
  }

  @Override
  public synchronized void attached() {
    switches.forEach((id, each) -> shim.switchUp(new DatapathId(id), each.features(0)));
  }

  @Override
  public synchronized void toSwitch(Message message) {
    byte[] command = message.payload();
    if (Kind.of(command) == Kind.FLOW_MOD && FlowMod.decode(command).toString().contains("mpls")) {
      shim.send(message.datapath(), ErrorCode.BAD_ACTION_TYPE.answering(command));
    } else {
      switches.get(message.datapath().value()).fromController(command);
    }
  }
}
