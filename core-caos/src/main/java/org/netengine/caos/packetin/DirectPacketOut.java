package org.netengine.caos.packetin;

import java.util.List;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.action.Copy;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * Sends a PACKET_OUT of a module that owns its switch. While invariants are enforced, the core runs
 * its actions, groups and tables itself, so that only the copies that it has checked can leave.
 */
public final class DirectPacketOut {
  private DirectPacketOut() {}

  /**
   * Sends the command as it is, or else what may leave of its packet.
   *
   * @throws OpenFlowException if invariants are enforced, and the core cannot follow it
   */
  public static void send(
      byte[] command,
      ModuleTables tables,
      SwitchChannel channel,
      Ports ports,
      ReplyHandler errors) {
    PacketOut decoded = channel.screen().isActive() ? PacketOut.decode(command) : null;
    if (decoded == null || decoded.actions().isEmpty()) {
      channel.command(command, errors);
      return;
    }
    tables.pipeline().groups().requireTargets(decoded.actions());
    ports.requireOutputs(decoded.actions());
    int xid = Header.xid(command);
    if (decoded.bufferId() == PacketIn.NO_BUFFER) {
      Packet packet = new Packet(decoded.frame(), decoded.inPort());
      Emitter.sendOwn(decoded, packet, xid, tables, channel, ports, errors);
      return;
    }
    PacketIn event = channel.screen().buffered(channel.id(), decoded.bufferId());
    if (event == null) {
      throw ErrorCode.BUFFER_UNKNOWN.because("its packet cannot be checked against the invariants");
    }
    List<Copy> copies =
        tables
            .pipeline()
            .execute(
                decoded.actions(),
                TracedPacket.of(event.packet(), Trace.NONE),
                new PacketTrail(ports))
            .copies()
            .stream()
            .filter(Copy::hasPort)
            .toList();
    List<Copy> admitted = channel.screen().admit(channel.id(), ports, event.packet(), copies);
    Emitter.packetOuts(event, admitted, channel.version(), xid)
        .forEach(it -> channel.command(it, errors));
  }
}
