package org.netengine.flow.openflow;

import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.packet.Packet;

/**
 * A PACKET_OUT.
 *
 * @param frame empty if the packet is in a buffer; shared rather than copied
 */
public record PacketOut(int bufferId, int inPort, List<Action> actions, byte[] frame) {
  /** Sends a packet on as if it had just come in, so that a flood leaves out its port. */
  public static PacketOut of(Packet packet, List<Action> actions) {
    return new PacketOut(PacketIn.NO_BUFFER, packet.inPort(), actions, packet.bytes());
  }

  /** Sends on the packet of an event, from the switch's buffer if it is in one. */
  public static PacketOut of(PacketIn event, List<Action> actions) {
    return event.bufferId() == PacketIn.NO_BUFFER
        ? of(event.packet(), actions)
        : new PacketOut(event.bufferId(), event.packet().inPort(), actions, new byte[0]);
  }

  /**
   * Reads a message of any version.
   *
   * @throws OpenFlowException if it is invalid, or uses what the model lacks
   */
  public static PacketOut decode(byte[] message) {
    Version version = Header.version(message);
    Reader in = Reader.body(message);
    int buffer = in.u32();
    int port = in.port(version);
    int length = in.u16();
    List<Action> actions = ActionCodec.read(version, in.skip(padding(version)).part(length));
    return new PacketOut(buffer, port == Port.ANY ? Port.CONTROLLER : port, actions, in.rest());
  }

  /**
   * The message.
   *
   * @throws OpenFlowException if the version cannot express it
   */
  public byte[] encode(Version version, int xid) {
    Writer out = Writer.message(version, Kind.PACKET_OUT, xid).u32(bufferId).port(version, inPort);
    int lengthAt = out.size();
    int start = out.pad(2 + padding(version)).size();
    ActionCodec.write(version, actions, out);
    return out.setLength(lengthAt, start).bytes(frame).finish();
  }

  private static int padding(Version version) {
    return version == Version.OF_10 ? 0 : 6;
  }
}
