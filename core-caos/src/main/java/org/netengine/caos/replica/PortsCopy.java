package org.netengine.caos.replica;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.topology.SwitchPort;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.link.Ports;
import org.netengine.composition.eval.PortStates;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.netip.DatapathId;

/**
 * The ports of a switch at one moment.
 *
 * @param live those that are up, in order
 * @param unflooded those that a flood leaves out
 */
record PortsCopy(DatapathId datapath, Set<Integer> live, Set<Integer> unflooded)
    implements PortStates {
  static PortsCopy of(Datapath datapath) {
    Ports ports = datapath.ports();
    List<Integer> live =
        ports.all().stream()
            .map(port -> port.getPortNo().getPortNumber())
            .filter(ports::isLive)
            .sorted(Integer::compareUnsigned)
            .toList();
    return new PortsCopy(
        datapath.channel().id(),
        new LinkedHashSet<>(live),
        live.stream().filter(port -> !ports.floods(port)).collect(Collectors.toSet()));
  }

  @Override
  public boolean isLive(int port) {
    return live.contains(port);
  }

  @Override
  public boolean floods(int port) {
    return !unflooded.contains(port);
  }

  List<SwitchPort> physical() {
    return live.stream().filter(Port::isPhysical).map(it -> new SwitchPort(datapath, it)).toList();
  }

  /** Whether an output names one port, and that is down or missing. */
  boolean isDead(int output) {
    return (Port.isPhysical(output) || output == Port.LOCAL) && !live.contains(output);
  }

  /**
   * Adds a copy for each port that an output reaches. The switch's own {@code NORMAL} forwarding
   * may choose any port that a flood reaches.
   */
  void resolve(Copy copy, int ingress, Collection<Copy> into) {
    int output = copy.port();
    if (output == Port.IN_PORT) {
      into.add(new Copy(ingress, copy.rewrite()));
    } else if (Port.isFlood(output) || output == Port.NORMAL) {
      live.stream()
          .filter(port -> port != ingress && Port.isPhysical(port))
          .filter(port -> output == Port.ALL || !unflooded.contains(port))
          .forEach(port -> into.add(new Copy(port, copy.rewrite())));
    } else if (output != ingress && live.contains(output)) {
      into.add(copy);
    }
  }
}
