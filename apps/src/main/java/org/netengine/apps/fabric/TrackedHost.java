package org.netengine.apps.fabric;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/** A host: one MAC address, on a port of one switch or of two. */
public final class TrackedHost {
  private final long mac;
  private final int number;

  /** None once it is forgotten. */
  List<SwitchPort> ports = List.of();

  long heardAt;

  /** One at which it can be asked whether it is there. */
  @Nullable IpAddress address;

  TrackedHost(long mac, int number) {
    this.mac = mac;
    this.number = number;
  }

  public long mac() {
    return mac;
  }

  /** Its part of a label address. No other host in the network has it. */
  public int number() {
    return number;
  }

  public List<SwitchPort> ports() {
    return ports;
  }

  public Set<DatapathId> homes() {
    return ports.stream().map(SwitchPort::datapath).collect(Collectors.toUnmodifiableSet());
  }

  public Optional<SwitchPort> portOn(DatapathId datapath) {
    return ports.stream().filter(port -> port.datapath().equals(datapath)).findAny();
  }
}
