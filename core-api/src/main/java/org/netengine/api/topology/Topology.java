package org.netengine.api.topology;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Port;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Names;

/**
 * The network at one moment. It never changes, so any thread may read it.
 *
 * <p>A port with a link, up or down, is a fabric port. Every other is an edge port.
 */
public final class Topology {
  public static final Topology EMPTY = new Topology(List.of(), List.of(), List.of());

  private final Map<DatapathId, Switch> switches = new TreeMap<>();
  private final Map<SwitchPort, Link> links = new TreeMap<>();
  private final Set<SwitchPort> fabricPorts = new HashSet<>();
  private final List<Host> hosts;

  public Topology(Collection<Switch> switches, Collection<Link> links, Collection<Host> hosts) {
    switches.forEach(each -> this.switches.put(each.id(), each));
    for (Link link : links) {
      this.links.put(link.from(), link);
      fabricPorts.add(link.from());
      fabricPorts.add(link.to());
    }
    this.hosts = List.copyOf(hosts);
  }

  /** In order of id. */
  public List<Switch> switches() {
    return List.copyOf(switches.values());
  }

  public Optional<Switch> switchWith(DatapathId id) {
    return Optional.ofNullable(switches.get(id));
  }

  /** In order of the port that they leave. */
  public List<Link> links() {
    return List.copyOf(links.values());
  }

  public Optional<Link> linkFrom(SwitchPort port) {
    return Optional.ofNullable(links.get(port));
  }

  public List<Host> hosts() {
    return hosts;
  }

  public boolean isEdge(SwitchPort port) {
    return !fabricPorts.contains(port);
  }

  /** Whether the port exists and is up, on a switch that is connected. */
  public boolean isUp(SwitchPort port) {
    return switchWith(port.datapath())
        .filter(Switch::connected)
        .map(owner -> owner.ports().get(port.port()))
        .filter(Switch.PortState::up)
        .isPresent();
  }

  /** The edge ports of every switch, up or down, in order. */
  public List<SwitchPort> edgePorts() {
    return switches.values().stream()
        .flatMap(each -> each.ports().keySet().stream().map(n -> new SwitchPort(each.id(), n)))
        .filter(this::isEdge)
        .sorted()
        .toList();
  }

  /** Whether the two differ in nothing but their hosts. */
  public boolean isWiredAs(Topology other) {
    return switches.equals(other.switches) && links.equals(other.links);
  }

  /** The switch's name. One that is not here goes by its id. */
  public String name(DatapathId id) {
    return switchWith(id).map(Switch::name).orElseGet(() -> "0x" + Long.toHexString(id.value()));
  }

  /** Such as {@code s3/1}. */
  public String name(SwitchPort port) {
    return name(port.datapath()) + "/" + Port.name(port.port());
  }

  /**
   * Reads a switch's name or datapath id. A switch named by its id need not be here.
   *
   * @throws IllegalArgumentException quoting text that is neither
   */
  public DatapathId datapath(String text) {
    for (Switch each : switches.values()) {
      if (each.name().equals(text)) {
        return each.id();
      }
    }
    try {
      return DatapathId.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'" + Names.printable(text) + "' is neither a known switch nor a datapath id", e);
    }
  }

  /**
   * Reads {@code SWITCH/PORT}, or the name, MAC address or IPv4 address of a host for its port.
   *
   * @throws IllegalArgumentException quoting text that is none of these
   */
  public SwitchPort port(String text) {
    for (Host host : hosts) {
      if (host.goesBy(text)) {
        return host.port();
      }
    }
    int slash = text.lastIndexOf('/');
    Integer number = slash < 0 ? null : portNumber(text.substring(slash + 1));
    if (number == null) {
      throw new IllegalArgumentException(
          "'" + Names.printable(text) + "' is neither a known host nor a port such as s1/2");
    }
    return new SwitchPort(datapath(text.substring(0, slash)), number);
  }

  private static @Nullable Integer portNumber(String text) {
    long number = text.matches("\\d{1,10}") ? Long.parseLong(text) : 0;
    return number >>> Integer.SIZE == 0 && Port.isPhysical((int) number) ? (int) number : null;
  }

  /** Such as {@code 2 switches, 1 link and 2 hosts}. A link in both directions counts once. */
  @Override
  public String toString() {
    long cables =
        links.values().stream()
            .map(link -> new TreeSet<>(List.of(link.from(), link.to())))
            .distinct()
            .count();
    return "%s, %s and %s"
        .formatted(
            count(switches.size(), "switch", "es"),
            count(cables, "link", "s"),
            count(hosts.size(), "host", "s"));
  }

  private static String count(long number, String noun, String plural) {
    return number + " " + noun + (number == 1 ? "" : plural);
  }
}
