package org.netengine.apps.fabric;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.labels.LabelAddress;

/** The hosts that have been heard, and the IP addresses that they have claimed. */
public final class HostTracker {
  static final int MAX_ON_A_PORT = 1024;
  private static final int MAX_BINDINGS = 65_536;

  /** A host keeps its place for so long after it was last heard. */
  private static final long TENURE = Duration.ofMinutes(5).toNanos();

  /** An IP address's owner, as last heard. */
  record Binding(long mac, long heardAt, Optional<Boolean> router) {}

  private final Map<Long, TrackedHost> byMac = new LinkedHashMap<>();
  private final Map<Integer, TrackedHost> byNumber = new HashMap<>();
  private final SetMultimap<SwitchPort, TrackedHost> byPort = LinkedHashMultimap.create();
  private final Cache<IpAddress, Binding> bindings =
      CacheBuilder.newBuilder().maximumSize(MAX_BINDINGS).build();
  private final OverloadCounter full =
      new OverloadCounter("A host is not learnt, as its port or the network has too many");
  private final Scheduler clock;
  private final Consumer<TrackedHost> changed;

  /** {@code changed} hears of each host whose ports have. */
  HostTracker(Scheduler clock, Consumer<TrackedHost> changed) {
    this.clock = clock;
    this.changed = changed;
  }

  public Optional<TrackedHost> withMac(long mac) {
    return Optional.ofNullable(byMac.get(mac));
  }

  public Optional<TrackedHost> withNumber(int number) {
    return Optional.ofNullable(byNumber.get(number));
  }

  public Optional<TrackedHost> withAddress(IpAddress address) {
    return bindingOf(address).flatMap(binding -> withMac(binding.mac));
  }

  public Collection<TrackedHost> on(SwitchPort port) {
    return byPort.get(port);
  }

  List<TrackedHost> all() {
    return List.copyOf(byMac.values());
  }

  Optional<Binding> bindingOf(IpAddress address) {
    return Optional.ofNullable(bindings.getIfPresent(address));
  }

  void bind(IpAddress address, TrackedHost owner, Optional<Boolean> router) {
    Optional<Boolean> known =
        bindingOf(address).filter(it -> it.mac == owner.mac()).flatMap(Binding::router);
    bindings.put(address, new Binding(owner.mac(), clock.nanos(), router.or(() -> known)));
    owner.address = address;
  }

  /** Puts a host on a port, and on no other, unless it is there already or there is no room. */
  Optional<TrackedHost> hear(long mac, SwitchPort port) {
    TrackedHost station = byMac.get(mac);
    if (station == null || !station.ports.contains(port)) {
      if (!makeRoom(port, station == null)) {
        full.note();
        return Optional.empty();
      }
      station = station == null ? add(mac) : station;
      place(station, List.of(port));
    }
    station.heardAt = clock.nanos();
    return Optional.of(station);
  }

  private boolean makeRoom(SwitchPort port, boolean newcomer) {
    if (on(port).size() < MAX_ON_A_PORT && (!newcomer || byMac.size() < LabelAddress.HOSTS)) {
      return true;
    }
    Optional<TrackedHost> stale =
        on(port).stream().filter(it -> clock.nanos() - it.heardAt >= TENURE).findFirst();
    stale.ifPresent(it -> place(it, List.of()));
    return stale.isPresent();
  }

  /** The number comes from the address, so that a cached label outlasts a restart of the module. */
  private TrackedHost add(long mac) {
    int number = FabricSnapshot.pick(LabelAddress.HOSTS, mac, 0);
    while (byNumber.containsKey(number)) {
      number = (number + 1) % LabelAddress.HOSTS;
    }
    TrackedHost station = new TrackedHost(mac, number);
    byMac.put(mac, station);
    byNumber.put(number, station);
    return station;
  }

  /** With no port, the host is forgotten. */
  void place(TrackedHost station, List<SwitchPort> ports) {
    if (ports.equals(station.ports)) {
      return;
    }
    station.ports.forEach(port -> byPort.remove(port, station));
    ports.forEach(port -> byPort.put(port, station));
    station.ports = ports;
    if (ports.isEmpty()) {
      byMac.remove(station.mac());
      byNumber.remove(station.number());
    }
    changed.accept(station);
  }
}
