package org.netengine.globalfib.topology;

import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.Network;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/**
 * Sends probes, and makes links of those that come back. A lone switch gets none, so a network of
 * one switch carries only what its modules send.
 */
final class Prober implements ProbedPorts {
  /** Time for every switch to install its trap, in case a module had deleted it. */
  private static final Duration ARMING = Duration.ofMillis(100);

  /** Time for a probe and its answer to come back, and for the snapshot that shows them. */
  private static final Duration ECHO = Duration.ofMillis(150);

  /** With no probes, only the snapshot of the ports is waited for. */
  private static final Duration SNAPSHOT = Duration.ofMillis(15);

  private final Map<DatapathId, DiscoveredSwitch> devices;
  private final RequestRouter router;
  private final EventLoop loop;
  private final Incidents incidents;
  private final ProbedLinks cables;
  private final Neighbours neighbours;
  private final Duration interval;
  private final SecureRandom random = new SecureRandom();
  private final Map<Long, DiscoveredSwitch.Socket> byToken = new HashMap<>();

  Prober(
      Map<DatapathId, DiscoveredSwitch> devices,
      ProbedLinks cables,
      Neighbours neighbours,
      Network network,
      RequestRouter router,
      Duration interval) {
    this.devices = devices;
    this.cables = cables;
    this.neighbours = neighbours;
    this.router = router;
    this.interval = interval;
    loop = network.loop();
    incidents = network.incidents();
  }

  DiscoveredSwitch.Socket enlist(SwitchPort port) {
    DiscoveredSwitch.Socket socket = new DiscoveredSwitch.Socket(port, random.nextLong());
    byToken.put(socket.token, socket);
    return socket;
  }

  void discharge(DiscoveredSwitch.Socket socket) {
    byToken.remove(socket.token);
  }

  private boolean isIdle() {
    return interval.isZero()
        || (devices.size() < 2
            && neighbours.switches().keySet().stream().allMatch(devices::containsKey));
  }

  /** Probes every port of every switch. */
  void round() {
    devices.values().forEach(this::arm);
    loop.schedule(ARMING, () -> devices.values().forEach(this::probe));
  }

  /** Probes the ports of a switch that has just listed them. Its neighbours answer in kind. */
  void welcome(DiscoveredSwitch device) {
    if (isIdle() || device.sockets.isEmpty()) {
      awaitFirstProbes(device);
      return;
    }
    // Those that have been alone, or came in the same instant, have no trap yet.
    devices.values().stream().filter(it -> !it.armed || it.equals(device)).forEach(this::arm);
    router.request(
        device.link,
        Discovery.ASKER,
        Header.message(device.link.version(), Kind.BARRIER_REQUEST, 0),
        reply -> probe(device));
  }

  /** Probes a port that has come or changed. */
  void welcome(DiscoveredSwitch device, DiscoveredSwitch.Socket socket) {
    if (device.armed) {
      probe(socket);
      awaitFirstProbes(device);
    } else {
      welcome(device);
    }
  }

  private void arm(DiscoveredSwitch device) {
    device.armed = !isIdle() && !device.sockets.isEmpty();
    if (device.armed) {
      int seconds = (int) interval.multipliedBy(ProbedLinks.LOST_PROBES).toSeconds() + 1;
      router.command(
          device.link,
          Probe.trap(seconds).encode(device.link.version(), 0),
          error ->
              incidents.report(
                  "switch_error",
                  () -> "switch " + device.link.id() + " refused the rule for LLDP probes"));
    }
  }

  private void probe(DiscoveredSwitch device) {
    device.sockets.values().forEach(this::probe);
    awaitFirstProbes(device);
  }

  /** A port has no link once two probes have found none. The first may come before a trap. */
  private void awaitFirstProbes(DiscoveredSwitch device) {
    List<DiscoveredSwitch.Socket> fresh =
        device.sockets.values().stream()
            .filter(socket -> socket.state.up() && socket.firstProbes == null)
            .toList();
    if (!device.listed || (device.probed && fresh.isEmpty())) {
      return;
    }
    DiscoveredSwitch.FirstProbes probes = new DiscoveredSwitch.FirstProbes(false);
    fresh.forEach(socket -> socket.firstProbes = probes);
    Duration pause = isIdle() ? SNAPSHOT : ECHO;
    Runnable conclude =
        () -> {
          probes.over = true;
          device.probed = true;
        };
    loop.schedule(
        pause,
        () -> {
          fresh.forEach(this::probe);
          loop.schedule(pause, conclude);
        });
  }

  @Override
  public boolean includesAllOf(DatapathId datapath) {
    DiscoveredSwitch device = devices.get(datapath);
    return device != null && device.probed;
  }

  @Override
  public boolean includes(SwitchPort port) {
    DiscoveredSwitch device = devices.get(port.datapath());
    if (device == null || !Port.isPhysical(port.port()) || isIdle()) {
      return true;
    }
    DiscoveredSwitch.Socket socket = device.sockets.get(port.port());
    return socket != null && socket.isProbed();
  }

  private void probe(DiscoveredSwitch.Socket socket) {
    DiscoveredSwitch device = devices.get(socket.port.datapath());
    if (device != null && !isIdle() && socket.state.up()) {
      // A port that has just gone makes the switch complain, which is no news.
      router.command(
          device.link,
          Probe.through(socket.port, socket.token).encode(device.link.version(), 0),
          error -> {});
    }
  }

  /** Takes a probe that has arrived at a port, and says whether it shows something new. */
  boolean arrived(PacketInView probe, DiscoveredSwitch.Socket to) {
    DiscoveredSwitch.Socket from = byToken.get(Probe.token(probe));
    if (from == null && neighbours.isOwnedElsewhere(Probe.origin(probe))) {
      neighbours.passProbe(Probe.origin(probe), Probe.token(probe), to.port);
    }
    if (from == null || !heard(from.token, to.port)) {
      return false;
    }
    if (!cables.isHeard(to.port, from.port)) {
      probe(to);
    }
    return true;
  }

  /** Notes that the probe with a token has come to a port, and says whether that is news. */
  boolean heard(long token, SwitchPort at) {
    DiscoveredSwitch.Socket from = byToken.get(token);
    return from != null && !from.port.equals(at) && cables.heard(from.port, at);
  }

  void probe(SwitchPort port) {
    Optional.ofNullable(devices.get(port.datapath()))
        .map(it -> it.sockets.get(port.port()))
        .ifPresent(this::probe);
  }
}
