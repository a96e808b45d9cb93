package org.netengine.apps.plugins;

import java.util.concurrent.CompletionStage;
import org.netengine.api.plugin.LivelinessCheck;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packets;

/**
 * The liveliness check {@code arp}: a module that forwards is alive if it passes on, or answers, an
 * ARP request. That finds one that still fences but has stopped working.
 */
public final class ArpCheck implements LivelinessCheck {
  /** A locally administered address asks for one that is reserved for documentation. */
  private static final String REQUEST =
      "eth_src=02:4e:45:00:00:01,eth_dst=ff:ff:ff:ff:ff:ff,eth_type=0x806,arp_op=1,"
          + "arp_sha=02:4e:45:00:00:01,arp_spa=192.0.2.1,arp_tpa=192.0.2.2";

  @Override
  public String name() {
    return "arp";
  }

  @Override
  public CompletionStage<Boolean> isAlive(Subject module) {
    int port = module.ports().stream().findFirst().orElse(1);
    return module
        .show(Packets.parse("in_port=" + port + "," + REQUEST))
        .thenApply(commands -> commands.stream().anyMatch(ArpCheck::sends));
  }

  private static boolean sends(byte[] command) {
    return switch (Kind.of(command)) {
      case PACKET_OUT -> !PacketOut.decode(command).actions().isEmpty();
      case FLOW_MOD -> !FlowMod.decode(command).instructions().equals(Instructions.DROP);
      default -> false;
    };
  }
}
