package org.netengine.globalfib.topology;

import java.util.List;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;

/**
 * The LLDP frame that finds links. Its source address sets it apart from the LLDP of modules and
 * hosts. It names its port by a random token, so that a host cannot pose as another port.
 */
final class Probe {
  /** Locally administered, with "NETEN" in ASCII. */
  private static final long SOURCE = 0x02_4E_45_54_45_4EL;

  private static final long NEAREST_BRIDGE = 0x01_80_C2_00_00_0EL;
  private static final int CHASSIS_ID = 1;
  private static final int PORT_ID = 2;
  private static final int TIME_TO_LIVE = 3;
  private static final int LOCALLY_ASSIGNED = 7;
  private static final int ORIGIN_AT = 17;
  private static final int TOKEN_AT = 28;
  private static final int LENGTH = 60;

  private Probe() {}

  /** The rule that brings probes back before any module's rule can forward or drop them. */
  static FlowMod trap(int seconds) {
    Match probes =
        Match.builder().exact(Field.ETH_SRC, SOURCE).exact(Field.ETH_TYPE, EtherType.LLDP).build();
    return FlowMod.add(probes, FlowMod.MAX_PRIORITY, List.of(Action.output(Port.CONTROLLER)))
        .withCookie(SwitchObserver.COOKIE)
        .withTimeouts(0, seconds);
  }

  static PacketOut through(SwitchPort port, long token) {
    Writer out = new Writer().number(6, NEAREST_BRIDGE).number(6, SOURCE).u16(EtherType.LLDP);
    out.u16(CHASSIS_ID << 9 | 9).u8(LOCALLY_ASSIGNED).u64(port.datapath().value());
    out.u16(PORT_ID << 9 | 9).u8(LOCALLY_ASSIGNED).u64(token);
    out.u16(TIME_TO_LIVE << 9 | 2).u16(120);
    return new PacketOut(
        PacketIn.NO_BUFFER,
        Port.CONTROLLER,
        List.of(Action.output(port.port())),
        out.pad(LENGTH - out.size()).toBytes());
  }

  static boolean is(PacketInView arrival) {
    return arrival.type() == EtherType.LLDP && arrival.source() == SOURCE;
  }

  /** The token of a probe, or 0 if it was cut short. */
  static long token(PacketInView probe) {
    return probe.holds(TOKEN_AT + Long.BYTES) ? probe.field(TOKEN_AT, Long.BYTES) : 0;
  }

  /** The switch that a probe claims to come from. */
  static DatapathId origin(PacketInView probe) {
    return new DatapathId(
        probe.holds(ORIGIN_AT + Long.BYTES) ? probe.field(ORIGIN_AT, Long.BYTES) : 0);
  }
}
