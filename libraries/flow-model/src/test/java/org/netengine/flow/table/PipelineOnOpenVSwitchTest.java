package org.netengine.flow.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.Dice;
import org.netengine.flow.RandomRules;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenFlowSocket;
import org.netengine.testing.OpenVSwitch;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;

@Timeout(600)
class PipelineOnOpenVSwitchTest {
  /** For a longer search, run with -Dpipelines=1000. */
  private static final int PIPELINES = Integer.getInteger("pipelines", 60);

  private static final Surroundings SWITCH =
      new Surroundings() {
        @Override
        public boolean isLive(int port) {
          return port != RandomRules.DEAD_PORT;
        }
      };

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();

  @ParameterizedTest
  @EnumSource
  void emitsTheFramesThatOpenVSwitchDoes(Version version) throws IOException {
    String protocol = "OpenFlow" + version.toString().replace(".", "");
    try (Bridge bridge = OVS.addBridge(1, Dice.PORTS, protocol);
        OpenFlowSocket channel = new OpenFlowSocket(bridge)) {
      channel.send(Header.message(version, Kind.HELLO, 0));
      int frames = 0;
      for (int seed = 0; seed < PIPELINES; seed++) {
        RandomRules drawn = new RandomRules(new Dice(seed), version);
        install(drawn, version, channel);
        assertThat(errorsUntilBarrier(version, channel)).as("errors, seed %d", seed).isEmpty();

        Pipeline pipeline = drawn.pipeline();
        for (Packet packet : drawn.packets()) {
          channel.send(PacketOut.of(packet, List.of(Action.output(Port.TABLE))).encode(version, 0));
          assertThat(errorsUntilBarrier(version, channel)).as("errors, seed %d", seed).isEmpty();
          List<Egress> expected = predict(pipeline, packet);
          assertThat(bridge.collect())
              .as(explanation(seed, bridge, packet))
              .containsExactlyInAnyOrderElementsOf(expected);
          frames += expected.size();
        }
      }
      assertThat(frames).as("frames compared").isGreaterThan(3 * PIPELINES);
    }
  }

  private static Supplier<String> explanation(int seed, Bridge bridge, Packet packet) {
    String frame = HexFormat.of().formatHex(packet.bytes());
    return () ->
        "seed "
            + seed
            + ", "
            + OVS.appctl("ofproto/trace", bridge.name(), "in_port=" + packet.inPort(), frame);
  }

  private static void install(RandomRules drawn, Version version, OpenFlowSocket channel)
      throws IOException {
    channel.send(FlowMod.delete(Match.ALL).encode(version, 0));
    if (version != Version.OF_10) {
      channel.send(GroupMod.deleting(Group.ALL).encode(version, 0));
    }
    for (GroupMod group : drawn.groups()) {
      channel.send(group.encode(version, 0));
    }
    for (FlowMod rule : drawn.rules()) {
      channel.send(rule.encode(version, 0));
    }
  }

  private static List<OFErrorMsg> errorsUntilBarrier(Version version, OpenFlowSocket channel)
      throws IOException {
    channel.send(Header.message(version, Kind.BARRIER_REQUEST, 0));
    List<OFErrorMsg> errors = new ArrayList<>();
    for (byte[] answer = channel.read();
        Kind.of(answer) != Kind.BARRIER_REPLY;
        answer = channel.read()) {
      if (Kind.of(answer) == Kind.ERROR) {
        errors.add(Loxi.decode(answer, OFErrorMsg.class));
      }
    }
    return errors;
  }

  private static List<Egress> predict(Pipeline pipeline, Packet packet) {
    List<Egress> frames = new ArrayList<>();
    for (Copy copy : pipeline.process(TracedPacket.of(packet, new Trace()), SWITCH).copies()) {
      for (int port = 1; port <= Dice.PORTS; port++) {
        if (port == packet.inPort()
            ? copy.port() == Port.IN_PORT
            : copy.port() == port || Port.isFlood(copy.port())) {
          frames.add(Egress.of(port, packet.rewritten(copy.rewrite()).bytes()));
        }
      }
    }
    return frames;
  }
}
