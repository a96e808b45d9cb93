package org.netengine.launcher.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.StringJoiner;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.Names;
import org.netengine.netip.Payloads;
import org.netengine.netip.Sighting;

/** One line for each message. */
public final class SightingText {
  private SightingText() {}

  public static String of(Sighting seen) {
    Message message = seen.message();
    StringJoiner line = new StringJoiner(" ");
    line.add(seen.direction().isToCore() ? seen.peer() + " > core" : "core > " + seen.peer());
    if (!message.datapath().equals(DatapathId.NONE)) {
      line.add("switch=0x" + Long.toHexString(message.datapath().value()));
    }
    if (!seen.direction().isOfShim()) {
      line.add("module=" + message.module());
    }
    if (message.nxid() != 0) {
      line.add("nxid=" + Integer.toUnsignedString(message.nxid()));
    }
    return Names.printable(line.add(content(message)).toString());
  }

  private static String content(Message message) {
    byte[] payload = message.payload();
    return switch (message.type()) {
      case OPENFLOW -> openFlow(payload);
      case MODULE_ANN, MODULE_ACK, MGMT, TOPOLOGY ->
          message.type() + " " + new String(payload, UTF_8);
      case HELLO, ERROR -> message.type() + " " + protocols(message);
      default -> message.type() + (payload.length == 0 ? "" : " " + payload.length + " bytes");
    };
  }

  private static String protocols(Message message) {
    try {
      return Payloads.protocols(message).toString();
    } catch (MalformedMessageException e) {
      return "(" + e.getMessage() + ")";
    }
  }

  private static String openFlow(byte[] message) {
    if (!Header.isWellFormed(message)) {
      return "OPENFLOW (" + message.length + " bytes that are not one message of a known version)";
    }
    try {
      return Kind.of(message) + " " + details(message);
    } catch (OpenFlowException e) {
      return Kind.of(message) + " (" + e.getMessage() + ")";
    }
  }

  private static String details(byte[] message) {
    String xid = "xid=" + Integer.toUnsignedString(Header.xid(message));
    return switch (Kind.of(message)) {
      case PACKET_IN -> PacketIn.decode(message).packet().toString();
      case PACKET_OUT -> packetOut(PacketOut.decode(message));
      case FLOW_MOD -> flowMod(FlowMod.decode(message));
      case ERROR ->
          xid
              + " type="
              + Reader.body(message).u16()
              + " code="
              + Reader.body(message).skip(2).u16();
      default -> xid + " " + message.length + " bytes";
    };
  }

  private static String packetOut(PacketOut command) {
    String packet =
        command.bufferId() == PacketIn.NO_BUFFER
            ? new Packet(command.frame(), command.inPort()).toString()
            : "buffer=" + Integer.toUnsignedString(command.bufferId());
    return packet + " actions=" + Instructions.applying(command.actions());
  }

  private static String flowMod(FlowMod command) {
    return "%s table=%d priority=%d %s%s"
        .formatted(
            command.command().name().toLowerCase(Locale.ROOT),
            command.table(),
            command.priority(),
            command.match(),
            command.command().deletes() ? "" : " actions=" + command.instructions());
  }
}
