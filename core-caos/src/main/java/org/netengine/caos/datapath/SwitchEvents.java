package org.netengine.caos.datapath;

import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Member;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Settings;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Reader;

/** Takes each message that comes from one switch to where it belongs. */
final class SwitchEvents {
  private final Datapath datapath;
  private final SwitchChannel channel;
  private final Modes modes;

  SwitchEvents(Datapath datapath, Modes modes) {
    this.datapath = datapath;
    this.modes = modes;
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
    DirectMode direct = modes.direct();
    if (direct == null || direct.isGuarded() || event.cookie() == CoreRules.GUARD.cookie()) {
      datapath.transactions().evaluate(event);
      return;
    }
    ModuleTables owner = direct.owner();
    Member member = owner.member();
    if (member.isAlive() && owner.introduction().isMadeTo(member.link())) {
      if (owner.settings().wants(Settings.Topic.PACKET_IN, event.miss() ? 0 : 1)) {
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
    DirectMode direct = modes.direct();
    if (CoreRules.isOurs(report.cookie())) {
      datapath.cache().removed(report);
    } else if (direct != null) {
      direct.removed(message);
    }
  }

  private void portStatus(byte[] message) {
    int reason = Reader.body(message).u8();
    try {
      datapath.ports().update(message);
    } finally {
      // The modules may well read a port property that the core cannot.
      for (ModuleTables tables : datapath.allTables()) {
        if (tables.settings().wants(Settings.Topic.PORT_STATUS, reason)) {
          tables.deliver(message);
        }
      }
    }
  }

  /** Nobody asked for this message, or whoever did has stopped waiting. */
  private void unclaimed(byte[] message) {
    DirectMode direct = modes.direct();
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

  private void error(byte[] message) {
    Reader in = Reader.body(message);
    int type = in.u16();
    int code = in.u16();
    byte[] quoted = in.rest();
    Kind refused = quoted.length < Header.LENGTH ? Kind.UNKNOWN : Kind.of(quoted);
    channel.report(
        "switch_error",
        () -> "it refused a " + refused + " with error type " + type + ", code " + code);
    if (refused == Kind.FLOW_MOD && quoted[0] == channel.version().wire()) {
      datapath.cache().refused(FlowMod.cookieOf(quoted));
    }
  }
}
