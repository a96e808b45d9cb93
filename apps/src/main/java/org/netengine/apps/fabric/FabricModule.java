package org.netengine.apps.fabric;

import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.api.Switch;
import org.netengine.apps.api.TopologyApp;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * A module that makes one Ethernet of a network with loops. It learns the hosts, answers or passes
 * on their address resolution, and floods broadcasts at the edge. A subclass forwards the unicast.
 */
public abstract class FabricModule implements TopologyApp {
  protected static final List<Action> ASK = List.of(Action.output(Port.CONTROLLER));

  /** That of the rules in table 0 which take address resolution. A subclass's are lower. */
  private static final int RESOLUTION = 100;

  private static final long GROUP_BIT = 1L << 40;

  /** No bridge forwards to 01:80:c2:00:00:0x, where LLDP, LACP and spanning tree live. */
  private static final long LINK_LOCAL = 0x0180C2000000L;

  /** A failure is reported by both its ends, and that should make one change of the rules. */
  private static final Duration GATHERING = Duration.ofMillis(10);

  /** For so long after a host has claimed an address, the module answers in its place. */
  private static final long PROXY_NANOS = Duration.ofMinutes(1).toNanos();

  protected final Scheduler scheduler;
  protected final RuleSections rules = new RuleSections();
  protected final HostTracker hostTracker;

  private final EdgePortSender outlets;
  private final HostMoveDetector moveDetector;
  private final Cache<IpAddress, Boolean> sought;
  private FabricSnapshot wiring = FabricSnapshot.NONE;
  private @Nullable Topology coming;

  protected FabricModule(Scheduler scheduler) {
    this.scheduler = scheduler;
    hostTracker = new HostTracker(scheduler, this::route);
    outlets = new EdgePortSender(rules, scheduler);
    moveDetector = new HostMoveDetector(hostTracker, scheduler, outlets::send);
    sought = BoundedCaches.cache(scheduler, 4096, Duration.ofSeconds(1));
  }

  /** Brings the rules that concern no host up to date with the links. */
  protected abstract void rewire();

  /** Brings a host's rules up to date. One with no port is gone. */
  protected abstract void route(TrackedHost station);

  /** Takes a unicast packet that is no address resolution. */
  protected abstract void forward(Switch sw, PacketIn event);

  /** The address under which the hosts on a port are to know another. */
  protected long macOf(TrackedHost station, SwitchPort asker) {
    return station.mac();
  }

  /** The host that such an address stands for. */
  protected Optional<TrackedHost> stationAt(long mac) {
    return hostTracker.withMac(mac);
  }

  /** The hosts on a port now have this MAC address for an IP address. */
  protected void told(SwitchPort port, IpAddress address, long mac) {}

  protected final FabricSnapshot wiring() {
    return wiring;
  }

  /**
   * It needs masks, IPv6 and several tables. The engine carries that to a switch of any version.
   */
  @Override
  public final Set<Version> versions() {
    return Set.of(Version.OF_13, Version.OF_14);
  }

  @Override
  public void switchUp(Switch sw) {
    rules.attach(sw);
  }

  @Override
  public void switchDown(Switch sw) {
    rules.detach(sw);
  }

  @Override
  public final void topologyChanged(Topology topology) {
    if (coming == null) {
      scheduler.after(GATHERING, this::follow);
    }
    coming = topology;
  }

  private void follow() {
    wiring = new FabricSnapshot(Objects.requireNonNull(coming));
    coming = null;
    List<RuleSections.Placed> asking = new ArrayList<>();
    for (DatapathId datapath : wiring.switches()) {
      AddressResolution.MATCHES.forEach(
          it -> asking.add(new RuleSections.Placed(datapath, FlowMod.add(it, RESOLUTION, ASK))));
      // Of a table-miss rule's packets, a composition would show only the first of each flow.
      asking.add(new RuleSections.Placed(datapath, FlowMod.add(Match.ALL, 1, ASK)));
    }
    rules.put(FabricModule.class, asking);
    hostTracker
        .all()
        .forEach(it -> hostTracker.place(it, it.ports.stream().filter(wiring::isEdge).toList()));
    rewire();
  }

  /** Brings every host's rules up to date. */
  protected final void routeAll() {
    hostTracker.all().forEach(this::route);
  }

  @Override
  public final void packetIn(Switch sw, PacketIn event) {
    Packet packet = event.packet();
    SwitchPort port = new SwitchPort(sw.id(), packet.inPort());
    long destination = packet.get(Field.ETH_DST);
    boolean resolves =
        AddressResolution.MATCHES.stream().anyMatch(it -> it.matches(packet.headers()));
    if (!wiring.isEdge(port)) {
      if (!resolves && isUnicast(destination) && wiring.linkInto(port).isPresent()) {
        forward(sw, event);
      }
    } else if (isServed(packet)
        && !outlets.isEcho(packet, port)
        && !moveDetector.takes(packet, wiring)) {
      Optional<TrackedHost> sender =
          hear(packet.get(Field.ETH_SRC), port, IpAddress.sourceOf(packet));
      if (sender.isPresent() && resolves) {
        AddressResolution.of(packet).ifPresent(message -> resolve(message, port));
      } else if (sender.isPresent() && isUnicast(destination)) {
        forward(sw, event);
      } else if (sender.isPresent()) {
        flood(packet, port);
      }
    }
  }

  private static boolean isUnicast(long mac) {
    return mac != 0 && (mac & GROUP_BIT) == 0;
  }

  private static boolean isServed(Packet packet) {
    return isUnicast(packet.get(Field.ETH_SRC))
        && (packet.get(Field.ETH_DST) & ~0xFL) != LINK_LOCAL
        && packet.get(Field.VLAN_VID) == 0;
  }

  private Optional<TrackedHost> hear(long mac, SwitchPort port, Optional<IpAddress> source) {
    List<SwitchPort> before = hostTracker.withMac(mac).map(TrackedHost::ports).orElse(List.of());
    Optional<TrackedHost> heard = hostTracker.hear(mac, port);
    heard.ifPresent(
        station -> {
          station.address = station.address == null ? source.orElse(null) : station.address;
          if (!before.contains(port)) {
            before.stream()
                .filter(old -> !old.datapath().equals(port.datapath()))
                .forEach(old -> moveDetector.ask(station, old));
          }
        });
    return heard;
  }

  private void resolve(AddressResolution message, SwitchPort port) {
    TrackedHost sender =
        isUnicast(message.claimedMac())
            ? hear(message.claimedMac(), port, Optional.empty()).orElse(null)
            : null;
    if (sender == null) {
      return;
    }
    if (message.claimed().isSpecified()) {
      hostTracker.bind(message.claimed(), sender, message.isFromRouter());
    }
    long destination = message.packet().get(Field.ETH_DST);
    if (message.isRequest() && answer(message, port)) {
      return;
    }
    TrackedHost receiver =
        (message.isRequest() ? hostTracker.withAddress(message.other()) : stationAt(destination))
            .orElse(null);
    if (isUnicast(destination) && receiver != null && !receiver.ports.contains(port)) {
      SwitchPort out = receiver.ports.get(0);
      long mac = macOf(sender, out);
      outlets.send(out, message.naming(mac, receiver.mac()));
      told(out, message.claimed(), mac);
      told(port, message.other(), destination);
    } else if (!isUnicast(destination) || (message.isRequest() && receiver == null)) {
      long everyone = isUnicast(destination) ? AddressResolution.BROADCAST : destination;
      outlets.flood(
          wiring, port, othersThan(port), out -> message.naming(macOf(sender, out), everyone));
    }
  }

  /**
   * Answers for a host that was lately heard. A check for duplicates must reach the hosts
   * themselves.
   */
  private boolean answer(AddressResolution request, SwitchPort port) {
    HostTracker.Binding binding = hostTracker.bindingOf(request.other()).orElse(null);
    TrackedHost owner = hostTracker.withAddress(request.other()).orElse(null);
    if (binding == null
        || owner == null
        || owner.ports.contains(port)
        || !request.claimed().isSpecified()
        || binding.router().isEmpty()
        || scheduler.nanos() - binding.heardAt() >= PROXY_NANOS) {
      return false;
    }
    long mac = macOf(owner, port);
    outlets.send(port, request.answer(mac, binding.router().get()));
    told(port, request.other(), mac);
    return true;
  }

  /** The edge ports but one, and but the second link of each host that has two. */
  private Predicate<SwitchPort> othersThan(SwitchPort origin) {
    return port ->
        !port.equals(origin)
            && (hostTracker.on(port).isEmpty()
                || hostTracker.on(port).stream()
                    .anyMatch(it -> it.ports.get(0).equals(port) && !it.ports.contains(origin)));
  }

  /** Sends a packet from an edge port out of the others. */
  protected final void flood(Packet packet, SwitchPort origin) {
    outlets.flood(wiring, origin, othersThan(origin), port -> packet);
  }

  /** Asks everywhere for an address's owner, once a second at most. */
  protected final void seek(IpAddress address, SwitchPort origin) {
    if (sought.asMap().putIfAbsent(address, true) == null) {
      flood(AddressResolution.question(address, HostMoveDetector.ASKER), origin);
    }
  }

  /** Changes what the hosts on a port have cached for an IP address. */
  protected final void announce(SwitchPort port, IpAddress address, long mac) {
    boolean router =
        hostTracker.bindingOf(address).flatMap(HostTracker.Binding::router).orElse(false);
    outlets.send(port, AddressResolution.announcement(address, mac, router));
  }

  /** The output to a port, which may be the one that the packet came in on. */
  protected static Action output(int port, Packet packet) {
    return Action.output(port == packet.inPort() ? Port.IN_PORT : port);
  }
}
