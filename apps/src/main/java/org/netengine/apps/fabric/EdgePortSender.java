package org.netengine.apps.fabric;

import com.google.common.cache.Cache;
import com.google.common.hash.HashCode;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * Sends the module's packets straight out of edge ports, so that no broadcast meets the fabric's
 * loops.
 */
final class EdgePortSender {
  private static final int REMEMBERED = 16_384;

  private final RuleSections rules;

  /** Where each frame that was lately flooded had come in. */
  private final Cache<HashCode, SwitchPort> flooded;

  EdgePortSender(RuleSections rules, Scheduler clock) {
    this.rules = rules;
    flooded = BoundedCaches.cache(clock, REMEMBERED, Duration.ofSeconds(2));
  }

  void send(SwitchPort port, Packet packet) {
    send(port.datapath(), List.of(port), packet);
  }

  private void send(DatapathId datapath, List<SwitchPort> ports, Packet packet) {
    List<Action> actions = ports.stream().map(port -> Action.output(port.port())).toList();
    rules
        .to(datapath)
        .ifPresent(
            sw ->
                sw.send(
                    new PacketOut(PacketIn.NO_BUFFER, Port.CONTROLLER, actions, packet.bytes())));
  }

  /** Sends out of the chosen edge ports. Each switch sends the frame that is made for its first. */
  void flood(
      FabricSnapshot wiring,
      SwitchPort origin,
      Predicate<SwitchPort> chosen,
      Function<SwitchPort, Packet> frame) {
    for (DatapathId datapath : wiring.terminals()) {
      List<SwitchPort> ports = wiring.edgePorts(datapath).stream().filter(chosen).toList();
      if (!ports.isEmpty()) {
        Packet packet = frame.apply(ports.get(0));
        flooded.put(BoundedCaches.keyOf(packet), origin);
        send(datapath, ports, packet);
      }
    }
  }

  /** Whether a flood has come back in, as it does over a link that is not found yet. */
  boolean isEcho(Packet packet, SwitchPort port) {
    SwitchPort origin = flooded.getIfPresent(BoundedCaches.keyOf(packet));
    return origin != null && !origin.equals(port);
  }
}
