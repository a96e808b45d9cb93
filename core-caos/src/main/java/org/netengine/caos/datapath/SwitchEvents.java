package org.netengine.caos.datapath;

import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.SwitchError;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.direct.DirectTarget;
import org.netengine.caos.vswitch.ConnectionSettings;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;

/** Takes each message that comes from one switch to where it belongs. */
final class SwitchEvents {
  private final Datapath datapath;
  private final SwitchChannel channel;
  private final TargetSelector targets;

  SwitchEvents(Datapath datapath, TargetSelector targets) {
    this.datapath = datapath;
    this.targets = targets;
    channel = datapath.channel();
  }

  void take(byte[] message) {
    try {
      switch (Kind.of(message)) {
        case PACKET_IN -> packetIn(message);
        case FLOW_REMOVED -> flowRemoved(message);
        case PORT_STATUS -> portStatus(message);
        case ECHO_REQUEST ->
            channel.send(
                Header.message(
                    Header.version(message),
                    Kind.ECHO_REPLY,
                    Header.xid(message),
                    Header.body(message)));
        default -> {
          if (!channel.route(message)) {
            unclaimed(message);
          }
        }
      }
    } catch (OpenFlowException e) {
      channel.report("bad_switch_message", () -> Kind.of(message) + ": " + e.getMessage());
    }
  }

  private void packetIn(byte[] message) {
    PacketIn event = PacketIn.decode(message);
    int reason = PacketIn.reasonOf(message);
    DirectTarget direct = targets.direct();
    if (direct == null || direct.isGuarded() || event.cookie() == CoreRules.GUARD.cookie()) {
      if (reason != PacketIn.INVALID_TTL) {
        datapath.transactions().evaluate(event);
      } else if (datapath.flat().expiresUntouched(event.cookie())) {
        datapath.transactions().evaluateExpired(event);
      }
      return;
    }
    ModuleTables owner = direct.owner();
    ModuleState member = owner.member();
    if (member.isAlive() && owner.handshake().isMadeTo(member.link())) {
      if (owner.settings().wants(ConnectionSettings.Topic.PACKET_IN, reason)) {
        datapath.transactions().relay(event, message, owner);
      }
    } else if (event.miss()) {
      datapath.transactions().evaluate(event);
    } else {
      // The rule that sent it here has done its other actions, which must not be done again.
      channel.report("failed_closed", () -> "dropped a packet that needs module " + member);
    }
  }

  private void flowRemoved(byte[] message) {
    FlowRemoved report = FlowRemoved.decode(message);
    DirectTarget direct = targets.direct();
    if (CoreRules.isOurs(report.cookie())) {
      datapath.flat().reportedRemoved(report);
    } else if (direct != null) {
      direct.reportedRemoved(message);
    }
  }

  private void portStatus(byte[] message) {
    try {
      datapath.ports().update(message);
    } finally {
      // The modules may well read a port property that the core cannot.
      datapath.allTables().forEach(tables -> tables.deliverPortStatus(message));
    }
  }

  /** Nobody asked for this message, or whoever did has stopped waiting. */
  private void unclaimed(byte[] message) {
    DirectTarget direct = targets.direct();
    if (isMonitorUpdate(message)) {
      if (direct != null) {
        direct.owner().deliver(message);
      }
      return;
    }
    switch (Kind.of(message)) {
      case ERROR -> error(message);
      case EXPERIMENTER, TABLE_STATUS, REQUEST_FORWARD -> {
        if (direct != null) {
          direct.owner().deliver(message);
        }
      }
      default -> channel.report("stray_reply", () -> "nobody waits for this " + Kind.of(message));
    }
  }

  /** A flow monitor reports in further replies, under no request's XID. */
  private static boolean isMonitorUpdate(byte[] message) {
    return Kind.of(message) == Kind.MULTIPART_REPLY
        && Header.xid(message) == 0
        && (Multipart.type(message) == Multipart.FLOW_MONITOR
            || Multipart.type(message) == Multipart.EXPERIMENTER);
  }

  private void error(byte[] message) {
    SwitchError error = SwitchError.decode(message);
    channel.report("switch_error", () -> "it refused a " + error.refused() + " with " + error);
    if (error.refused() == Kind.FLOW_MOD && error.quoted()[0] == channel.version().wire()) {
      datapath.flat().refused(FlowMod.cookieOf(error.quoted()), error);
    }
  }
}
