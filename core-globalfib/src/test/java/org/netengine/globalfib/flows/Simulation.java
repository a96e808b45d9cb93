package org.netengine.globalfib.flows;

import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.packet.Packet;

/** Carries one real frame from switch to switch, with no header space and no rewrite algebra. */
public final class Simulation {
  /** A frame that has left at an edge port, with every port that it passed. */
  public record Delivery(List<SwitchPort> ports, String frame) {
    public SwitchPort out() {
      return ports.get(ports.size() - 1);
    }

    static Delivery of(List<SwitchPort> ports, Packet packet) {
      return new Delivery(ports, HexFormat.of().formatHex(packet.bytes()));
    }
  }

  public final Set<Delivery> deliveries = new HashSet<>();
  public boolean loops;
  private final Sandbox net;

  /** It stops at the first loop. */
  public Simulation(Sandbox net, SwitchPort port, Packet packet) {
    this.net = net;
    arrive(port, packet, List.of(), Set.of());
  }

  private void arrive(SwitchPort in, Packet packet, List<SwitchPort> before, Set<Delivery> seen) {
    Set<Delivery> states = new HashSet<>(seen);
    loops |= !states.add(Delivery.of(List.of(in), packet));
    for (Packet sent : loops ? List.<Packet>of() : net.pass(in, packet.bytes())) {
      SwitchPort out = new SwitchPort(in.datapath(), sent.inPort());
      List<SwitchPort> ports = Stream.concat(before.stream(), Stream.of(in, out)).toList();
      net.topology()
          .linkFrom(out)
          .ifPresentOrElse(
              link -> arrive(link.to(), sent, ports, states),
              () -> deliveries.add(Delivery.of(ports, sent)));
    }
  }
}
