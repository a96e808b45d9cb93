package org.netengine.caos.transaction;

import java.util.ArrayList;
import java.util.List;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.ActionList;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Slot;
import org.netengine.flow.openflow.ActionCodec;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Sends copies of a packet out of a switch. */
public final class Emitter {
  private Emitter() {}

  /**
   * The PACKET_OUTs for these copies: one, if the switch can make them all. Otherwise the core does
   * the rewriting, and there is one for each copy.
   */
  static List<byte[]> packetOuts(PacketIn source, List<Copy> copies, Version version, int xid) {
    Packet packet = source.packet();
    List<Action> actions = ActionList.emitting(copies, packet);
    if (actions != null && ActionCodec.canExpress(version, actions, packet)) {
      return List.of(PacketOut.of(source, actions).encode(version, xid));
    }
    if (source.isTruncated()) {
      throw ErrorCode.BAD_PACKET.because(
          "the switch sent too little of a packet for the core to rewrite it");
    }
    List<byte[]> messages = new ArrayList<>();
    for (Copy copy : copies) {
      if (!packet.expiresIn(copy.rewrite())) {
        List<Action> output = new ArrayList<>(copy.rewrite().in(Slot.QUEUE));
        output.add(Action.output(copy.port()));
        messages.add(PacketOut.of(packet.rewritten(copy.rewrite()), output).encode(version, xid));
      }
    }
    return messages;
  }

  /** Sends a packet of a module's own, through its groups and tables if its actions say so. */
  public static void sendOwn(
      PacketOut command,
      int xid,
      ModuleTables tables,
      SwitchChannel channel,
      Ports ports,
      ReplyHandler errors) {
    Packet packet = new Packet(command.frame(), command.inPort());
    Visit visit = new Visit(ports);
    Outcome outcome =
        tables.pipeline().execute(command.actions(), TracedPacket.of(packet, Trace.NONE), visit);
    visit.credit(packet.bytes().length, channel.now());
    List<Copy> copies = outcome.copies().stream().filter(Copy::hasPort).toList();
    if (!copies.isEmpty()) {
      packetOuts(PacketIn.of(packet), copies, channel.version(), xid)
          .forEach(it -> channel.command(it, errors));
    }
    if (outcome.punt() != null) {
      tables.deliver(PacketIn.of(packet).after(outcome.punt()).encode(tables.version(), 0));
    }
  }
}
