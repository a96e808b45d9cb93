package org.netengine.globalfib.flows;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.flows.Hop;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Port;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Names;

/**
 * One port, or every port of a switch.
 *
 * @param port {@link Port#ANY} for every port
 */
public record PortScope(DatapathId datapath, int port) {
  /**
   * Reads a switch, a port such as {@code s1/2}, or a host for its port, in any letter case.
   *
   * @throws IllegalArgumentException quoting text that is none of these
   */
  public static PortScope parse(String text, Topology topology) {
    String name = asSpelt(text, topology.hosts().stream().map(Host::name));
    if (topology.hosts().stream().anyMatch(host -> host.goesBy(name))) {
      return of(topology.port(name));
    }
    int slash = text.contains("/") ? text.lastIndexOf('/') : text.length();
    String owner =
        asSpelt(text.substring(0, slash), topology.switches().stream().map(Switch::name));
    if (slash < text.length()) {
      return of(topology.port(owner + text.substring(slash)));
    }
    try {
      return new PortScope(topology.datapath(owner), Port.ANY);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'" + Names.printable(text) + "' is no known switch or host", e);
    }
  }

  private static String asSpelt(String text, Stream<String> names) {
    List<String> alike = names.filter(text::equalsIgnoreCase).toList();
    return alike.size() == 1 ? alike.get(0) : text;
  }

  private static PortScope of(SwitchPort port) {
    return new PortScope(port.datapath(), port.port());
  }

  public boolean contains(SwitchPort other) {
    return datapath.equals(other.datapath()) && (port == Port.ANY || port == other.port());
  }

  /** Whether a flow comes in or leaves here. */
  public boolean isPassedBy(Hop hop) {
    return contains(hop.in()) || hop.out().filter(this::contains).isPresent();
  }
}
