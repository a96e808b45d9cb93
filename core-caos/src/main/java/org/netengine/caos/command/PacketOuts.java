package org.netengine.caos.command;

import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.link.Ports;
import org.netengine.caos.module.FencedEvent;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.packetin.DirectPacketOut;
import org.netengine.caos.packetin.Emitter;
import org.netengine.caos.packetin.OwnPacket;
import org.netengine.caos.packetin.PacketEvent;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.Message;

/** Tells a module's verdicts on an event's packet from packets of its own. */
final class PacketOuts {
  private PacketOuts() {}

  static void take(Caller caller, Message message, @Nullable FencedEvent open) {
    byte[] command = message.payload();
    PacketEvent event = open instanceof PacketEvent it ? it : null;
    boolean sameSwitch = event != null && event.datapath().equals(caller.channel().id());
    // An event finishes in the mode and under the specification that it began in.
    ModuleTables tables = sameSwitch ? caller.first() : caller.called();
    if (tables == null) {
      caller
          .channel()
          .report(
              "packet_withheld",
              () -> "module " + caller.link().name() + " sent a packet, but is not called");
      return;
    }
    if ((event != null && sameSwitch) ? event.isRelayed() : caller.direct() != null) {
      Runnable send = hereOrAtOwner(caller, command, () -> sendDirect(caller, tables, command));
      if (event == null) {
        caller
            .datapath()
            .transactions()
            .sendLate(message.nxid(), new OwnPacket(tables.member(), send));
      } else {
        event.hold(new OwnPacket(tables.member(), send));
      }
      return;
    }
    PacketOut decoded = PacketOut.decode(command);
    tables.pipeline().groups().requireTargets(decoded.actions());
    caller.datapath().ports().requireOutputs(decoded.actions());
    if (event != null && sameSwitch && event.takeAsVerdict(decoded)) {
      return;
    }
    OwnPacket own =
        new OwnPacket(
            tables.member(),
            hereOrAtOwner(
                caller,
                command,
                () -> caller.attempt(command, () -> send(caller, tables, message, decoded))));
    if (event != null) {
      event.hold(own);
    } else {
      caller.datapath().transactions().sendLoose(message.nxid(), decoded, own);
    }
  }

  /** A packet for another engine's switch waits for the result of its event, as any other does. */
  static void passToOwner(
      ModuleLink sender,
      @Nullable ModuleState member,
      Message message,
      @Nullable FencedEvent open) {
    Runnable pass = () -> sender.passToOwner(message.datapath(), message.payload());
    if (member != null && open instanceof PacketEvent event) {
      event.hold(new OwnPacket(member, pass));
    } else {
      pass.run();
    }
  }

  private static void sendDirect(Caller caller, ModuleTables tables, byte[] command) {
    Ports ports = caller.datapath().ports();
    caller.attempt(
        command,
        () ->
            DirectPacketOut.send(
                command, tables, caller.channel(), ports, caller.answersTo(command)));
  }

  /** The switch may move while a packet waits. */
  private static Runnable hereOrAtOwner(Caller caller, byte[] command, Runnable send) {
    return () -> {
      if (caller.channel().isConnected()) {
        send.run();
      } else {
        caller.link().passToOwner(caller.channel().id(), command);
      }
    };
  }

  private static void send(Caller caller, ModuleTables tables, Message message, PacketOut decoded) {
    byte[] command = message.payload();
    if (decoded.bufferId() != PacketIn.NO_BUFFER) {
      throw ErrorCode.BUFFER_UNKNOWN.because("a buffer lasts only until the fence of its event");
    }
    if (!caller.datapath().transactions().admitOwn(tables, message.nxid(), decoded.frame())) {
      return;
    }
    Datapath datapath = caller.datapath();
    Packet packet = new Packet(decoded.frame(), decoded.inPort());
    Runnable send =
        () ->
            caller.attempt(
                command,
                () ->
                    Emitter.sendOwn(
                        decoded,
                        packet.withTagDepth(datapath.tagDepth().depth()),
                        Header.xid(command),
                        tables,
                        caller.channel(),
                        datapath.ports(),
                        caller.answersTo(command)));
    // Which headers the switch would find matters only if the actions do more than name ports.
    if (packet.hasStackedTags()
        && !decoded.actions().stream()
            .allMatch(it -> it instanceof Action.Output out && out.port() != Port.TABLE)) {
      datapath.tagDepth().whenCurrent(send);
    } else {
      send.run();
    }
  }
}
