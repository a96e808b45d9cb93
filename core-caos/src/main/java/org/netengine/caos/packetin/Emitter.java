package org.netengine.caos.packetin;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.ActionList;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.openflow.ActionCodec;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Sends copies of a packet out of a switch. */
public final class Emitter {
  private static final int FIXED_PART = 24;
  private static final int LONGEST_ACTION = 24;

  private Emitter() {}

  /**
   * The PACKET_OUTs for these copies: one, if the switch can make them all. Otherwise the core does
   * the rewriting, and there are as many as that takes.
   */
  static List<byte[]> packetOuts(PacketIn source, List<Copy> wanted, Version version, int xid) {
    Packet packet = source.packet();
    List<Copy> copies = withoutExpired(wanted, packet);
    // A PACKET_OUT with no actions frees the switch's buffer.
    if (copies.isEmpty() && source.bufferId() == PacketIn.NO_BUFFER) {
      return List.of();
    }
    List<Action> actions = ActionList.emitting(copies, packet);
    if (actions != null
        && ActionCodec.canExpress(version, actions, packet)
        && (source.isTruncated()
            || (actions.size() <= room(packet) && switchAccepts(actions, packet)))) {
      return List.of(PacketOut.of(source, actions).encode(version, xid));
    }
    if (source.isTruncated()) {
      throw ErrorCode.BAD_PACKET.because(
          "the switch sent too little of a packet for the core to rewrite it");
    }
    Map<Rewrite, List<Action>> outputs = new LinkedHashMap<>();
    copies.forEach(
        copy ->
            outputs
                .computeIfAbsent(copy.rewrite(), unused -> new ArrayList<>())
                .add(Action.output(copy.port())));
    List<byte[]> messages = new ArrayList<>();
    outputs.forEach(
        (rewrite, all) -> {
          Packet rewritten = packet.rewritten(rewrite);
          List<Edit> outsideFrame =
              rewrite.edits().stream().filter(it -> liesOutsideFrame(it, version)).toList();
          for (List<Action> some :
              Lists.partition(all, Math.max(1, room(rewritten) - outsideFrame.size()))) {
            List<Action> steps = Stream.concat(outsideFrame.stream(), some.stream()).toList();
            messages.add(PacketOut.of(rewritten, steps).encode(version, xid));
          }
        });
    return messages;
  }

  /** A switch would send such a copy back, where it has been asked for expired packets. */
  private static List<Copy> withoutExpired(List<Copy> copies, Packet packet) {
    for (Copy copy : copies) {
      if (packet.expiresIn(copy.rewrite())) {
        return copies.stream().filter(it -> !packet.expiresIn(it.rewrite())).toList();
      }
    }
    return copies;
  }

  /** How many actions surely fit into one message beside the frame. */
  private static int room(Packet packet) {
    return (Header.MAX_MESSAGE - FIXED_PART - packet.bytes().length) / LONGEST_ACTION;
  }

  /**
   * A switch checks a PACKET_OUT's actions against the headers that it finds in the frame at the
   * start, and refuses all of them if one does not fit.
   */
  private static boolean switchAccepts(List<Action> actions, Packet packet) {
    int edits = 0;
    int pushes = 0;
    boolean popsLabel = false;
    for (Action action : actions) {
      if (action instanceof Edit.SetField set
          && set.field().layer().compareTo(Layer.ARP) >= 0
          && !packet.holds(set.field())) {
        return false;
      }
      edits += action instanceof Edit ? 1 : 0;
      pushes += action instanceof Edit.Push push && push.slot().equals(Slot.VLAN) ? 1 : 0;
      popsLabel |= action instanceof Edit.PopMpls;
    }
    return edits == 0 || !(packet.hasStackedTags() || pushes > 1 || (popsLabel && edits > 1));
  }

  private static boolean liesOutsideFrame(Edit edit, Version version) {
    return edit instanceof Edit.SetQueue
        || (edit instanceof Edit.SetField set
            && set.field() == Field.TUNNEL_ID
            && version != Version.OF_10);
  }

  /** Sends a packet of a module's own, through its groups and tables if its actions say so. */
  public static void sendOwn(
      PacketOut command,
      Packet packet,
      int xid,
      ModuleTables tables,
      SwitchChannel channel,
      Ports ports,
      ReplyHandler errors) {
    PacketTrail visit = new PacketTrail(ports);
    Outcome outcome =
        tables.pipeline().execute(command.actions(), TracedPacket.of(packet, Trace.NONE), visit);
    int length = packet.bytes().length;
    visit.credit(length, channel.now());
    if (!tables.meters().admit(visit, length)) {
      return;
    }
    List<Copy> wanted = outcome.copies().stream().filter(Copy::hasPort).toList();
    List<Copy> copies = channel.screen().admit(channel.id(), ports, packet, wanted);
    if (!copies.isEmpty()) {
      packetOuts(PacketIn.of(packet), copies, channel.version(), xid)
          .forEach(it -> channel.command(it, errors));
    }
    Outcome.Punt expiry = visit.expiry();
    if (expiry != null
        && tables.wantsExpiredPackets()
        && tables.meters().admit(Meter.CONTROLLER, length)) {
      tables.deliver(
          PacketIn.of(packet).after(expiry).encode(tables.version(), 0, PacketIn.INVALID_TTL));
    }
    Outcome.Punt punt = outcome.punt();
    if (punt != null
        && !packet.expiresIn(punt.rewrite())
        && tables.meters().admit(Meter.CONTROLLER, length)) {
      tables.deliver(PacketIn.of(packet).after(punt).encode(tables.version(), 0));
    }
  }
}
