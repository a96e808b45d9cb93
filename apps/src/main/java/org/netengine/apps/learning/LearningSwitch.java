package org.netengine.apps.learning;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.netengine.apps.api.App;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/** Floods a frame until it has seen its destination, and from then on forwards it by a rule. */
public final class LearningSwitch implements App {
  private static final int PRIORITY = 1;
  private static final int IDLE_SECONDS = 60;

  /** Even a busy host must show itself to the module now and then, or it would age out. */
  private static final int HARD_SECONDS = 240;

  private static final long GROUP_BIT = 1L << 40;

  /** No bridge forwards to 01:80:c2:00:00:0x, where LLDP, LACP and spanning tree live. */
  private static final long LINK_LOCAL = 0x0180C2000000L;

  private final LongSupplier clock;
  private final Map<DatapathId, HostTable> tables = new HashMap<>();

  public LearningSwitch() {
    this(System::nanoTime);
  }

  LearningSwitch(LongSupplier clock) {
    this.clock = clock;
  }

  @Override
  public void switchUp(Switch sw) {
    sw.send(FlowMod.delete(Match.ALL));
    // Only OpenFlow 1.0 asks the controller about a miss of its own accord.
    if (sw.version() != Version.OF_10) {
      sw.send(FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))));
    }
  }

  @Override
  public void switchDown(Switch sw) {
    tables.remove(sw.id());
  }

  @Override
  public void packetIn(Switch sw, PacketIn event) {
    Packet packet = event.packet();
    learn(sw, packet);
    long destination = packet.get(Field.ETH_DST);
    if ((destination & ~0xFL) == LINK_LOCAL) {
      return;
    }
    int port = hosts(sw).portOf(destination).orElse(Port.FLOOD);
    List<Action> actions = port == packet.inPort() ? List.of() : List.of(Action.output(port));
    if (port != Port.FLOOD) {
      Match pair =
          Match.builder()
              .copy(Field.IN_PORT, packet)
              .copy(Field.ETH_SRC, packet)
              .copy(Field.ETH_DST, packet)
              .build();
      sw.send(FlowMod.add(pair, PRIORITY, actions).withTimeouts(IDLE_SECONDS, HARD_SECONDS));
    }
    sw.send(PacketOut.of(event, actions));
  }

  private void learn(Switch sw, Packet packet) {
    long source = packet.get(Field.ETH_SRC);
    if ((source & GROUP_BIT) == 0 && hosts(sw).learn(source, packet.inPort())) {
      deleteRules(sw, Field.ETH_DST, source);
      // Its old rules would hide a move back.
      deleteRules(sw, Field.ETH_SRC, source);
    }
  }

  @Override
  public void portDown(Switch sw, int port) {
    hosts(sw).forgetPort(port);
    sw.send(FlowMod.delete(Match.ALL).withOutPort(port));
    deleteRules(sw, Field.IN_PORT, port);
  }

  private static void deleteRules(Switch sw, Field field, long value) {
    sw.send(FlowMod.delete(Match.builder().exact(field, value).build()));
  }

  private HostTable hosts(Switch sw) {
    return tables.computeIfAbsent(sw.id(), id -> new HostTable(clock));
  }
}
