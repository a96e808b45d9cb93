package org.netengine.fuzz;

import java.util.stream.Stream;
import org.netengine.flow.action.ActionList;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Hello;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.Payloads;

/** A NetIDE message, and whatever the core would read in its payload. */
public final class CodecTarget {
  private CodecTarget() {}

  public static void fuzzerTestOneInput(byte[] input) {
    try {
      Message message = Message.decode(input);
      if (!Message.decode(message.encode()).equals(message)) {
        throw new AssertionError("a message changed on its way through the codec");
      }
      switch (message.type()) {
        case HELLO, ERROR -> Payloads.protocols(message);
        case MODULE_ANN, MODULE_ACK -> Payloads.name(message);
        case MGMT -> Payloads.text(message);
        case TOPOLOGY -> Payloads.isSwitchDown(message);
        default -> readOpenFlow(message.payload());
      }
    } catch (MalformedMessageException | OpenFlowException expected) {
      // A refusal.
    }
  }

  private static void readOpenFlow(byte[] message) {
    if (!Header.isWellFormed(message)) {
      return;
    }
    Version version = Header.version(message);
    Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, 10);
    switch (Kind.of(message)) {
      case FLOW_MOD -> {
        FlowMod command = FlowMod.decode(message);
        pipeline.apply(command, version, 0);
        pipeline.process(
            TracedPacket.of(Packets.of(command.match().value(), new byte[8]), new Trace()),
            Surroundings.NONE);
        if (!FlowMod.decode(command.encode(version, 0)).match().equals(command.match())) {
          throw new AssertionError(
              "a match changed on its way through the codec: " + command.match());
        }
      }
      case GROUP_MOD -> pipeline.apply(GroupMod.decode(message), 0);
      case PACKET_IN -> PacketIn.decode(message).encode(version, 0);
      case PACKET_OUT -> {
        PacketOut command = PacketOut.decode(message);
        Packet packet = new Packet(command.frame(), command.inPort());
        Outcome outcome =
            pipeline.execute(
                command.actions(), TracedPacket.of(packet, new Trace()), Surroundings.NONE);
        outcome.copies().forEach(copy -> packet.rewritten(copy.rewrite()));
        ActionList.emitting(outcome.copies(), packet);
      }
      case FLOW_REMOVED -> FlowRemoved.ruleOf(message);
      case HELLO -> Hello.agree(message);
      default -> Stream.of(Version.values()).forEach(other -> Translator.translate(message, other));
    }
  }
}
