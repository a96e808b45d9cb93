package org.netengine.globalfib.topology;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.Network;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortStatus;

/** Follows the switches, their ports and their packets, on the event loop. */
final class Discovery implements SwitchObserver, Neighbours.Listener, Registration {
  /** Names it among those who wait for replies. */
  static final String ASKER = "(topology)";

  /** The changes within this time after one snapshot share the next. */
  private static final Duration BETWEEN_SNAPSHOTS = Duration.ofMillis(10);

  private static final Duration BETWEEN_HOST_SNAPSHOTS = Duration.ofMillis(250);

  /** With probes off, switches are still asked again for ports that they failed to list. */
  private static final Duration IDLE_ROUND = Duration.ofSeconds(2);

  private final EventLoop loop;
  private final Incidents incidents;
  private final RequestRouter router;
  private final Snapshots snapshots;
  private final Duration interval;
  private final Map<DatapathId, DiscoveredSwitch> devices = new HashMap<>();
  private final ProbedLinks cables = new ProbedLinks();
  private final SeenHosts hosts = new SeenHosts();
  private final PacketInView arrival = new PacketInView();
  private final Neighbours neighbours;
  private final Prober prober;
  private final Throttle wiringChanged;
  private final Throttle hostsChanged;
  private Topology declared = Topology.EMPTY;
  private Registration nextRound = () -> {};

  Discovery(Network network, RequestRouter router, Snapshots snapshots, Duration interval) {
    this.router = router;
    this.snapshots = snapshots;
    this.interval = interval.isZero() ? IDLE_ROUND : interval;
    loop = network.loop();
    incidents = network.incidents();
    neighbours =
        network
            .cluster()
            .<Neighbours>map(it -> new ClusterNeighbours(it, loop, this))
            .orElse(Neighbours.NONE);
    prober = new Prober(devices, cables, neighbours, network, router, interval);
    snapshots.follow(prober);
    wiringChanged = new Throttle(loop, BETWEEN_SNAPSHOTS, this::publish);
    hostsChanged = new Throttle(loop, BETWEEN_HOST_SNAPSHOTS, this::publish);
    round();
  }

  private void round() {
    nextRound = loop.schedule(interval, this::round);
    if (cables.nextRound(declared)) {
      wiringChanged.request();
    }
    devices.values().forEach(this::askForPorts);
    prober.round();
  }

  void declare(Topology topology) {
    declared = topology;
    publish();
  }

  private void publish() {
    neighbours.share(() -> TopologyMerge.bySwitch(devices.values(), cables.links(), hosts.all()));
    snapshots.publish(
        TopologyMerge.of(
            devices.values(), cables.links(), hosts.all(), neighbours.switches(), declared));
  }

  @Override
  public void changed() {
    wiringChanged.request();
  }

  @Override
  public void hostAppeared(long mac) {
    hosts.forget(mac);
  }

  @Override
  public boolean probeArrived(long token, SwitchPort at) {
    boolean news = prober.heard(token, at);
    if (news) {
      wiringChanged.request();
    }
    return news;
  }

  @Override
  public void probeWanted(SwitchPort port) {
    prober.probe(port);
  }

  /** A switch from another engine must not seem to lose its links and hosts for a moment. */
  private void resume(DiscoveredSwitch device, SwitchFindings known) {
    known
        .ports()
        .forEach(
            (number, state) -> {
              DiscoveredSwitch.Socket socket =
                  prober.enlist(new SwitchPort(device.link.id(), number));
              socket.state = state;
              socket.firstProbes = state.up() ? DiscoveredSwitch.FirstProbes.OVER : null;
              device.sockets.put(number, socket);
              device.unconfirmed.add(number);
            });
    known.links().stream().filter(Link::up).forEach(link -> cables.heard(link.from(), link.to()));
    known.hosts().forEach(host -> hosts.adopt(host, loop.now()));
  }

  @Override
  public void connected(SwitchLink link) {
    DiscoveredSwitch device = new DiscoveredSwitch(link);
    devices.put(link.id(), device);
    neighbours.lastKnown(link.id()).ifPresent(known -> resume(device, known));
    wiringChanged.request();
    askForPorts(device);
  }

  private void askForPorts(DiscoveredSwitch device) {
    SwitchLink link = device.link;
    if (device.asked) {
      return;
    }
    device.asked = true;
    if (link.version() == Version.OF_10) {
      listed(device, link.features());
      return;
    }
    ReplyHandler handler =
        new ReplyHandler() {
          @Override
          public void answered(byte[] reply) {
            listed(device, reply);
          }

          @Override
          public void abandoned() {
            device.asked = false;
          }
        };
    byte[] request = Multipart.request(link.version(), Multipart.PORT_DESCRIPTION, 0).finish();
    device.asked = router.request(link, ASKER, request, handler);
  }

  private void listed(DiscoveredSwitch device, byte[] reply) {
    try {
      PortDescriptions.in(reply).forEach(port -> update(device, port));
    } catch (OpenFlowException e) {
      unreadable(device, e);
    }
    if (!Header.hasMoreParts(reply)) {
      device.unconfirmed.stream()
          .map(device.sockets::remove)
          .filter(Objects::nonNull)
          .forEach(this::remove);
      device.unconfirmed.clear();
      device.listed = true;
      prober.welcome(device);
    }
  }

  private void unreadable(DiscoveredSwitch device, OpenFlowException cause) {
    incidents.report(
        "bad_switch_message", () -> "switch " + device.link.id() + ": " + cause.getMessage());
  }

  private Optional<DiscoveredSwitch.Socket> update(DiscoveredSwitch device, OFPortDesc port) {
    int number = port.getPortNo().getPortNumber();
    if (!device.mayHave(number)) {
      return Optional.empty();
    }
    DiscoveredSwitch.Socket socket =
        device.sockets.computeIfAbsent(
            number, unused -> prober.enlist(new SwitchPort(device.link.id(), number)));
    socket.state = PortDescriptions.state(port);
    device.unconfirmed.remove(number);
    if (!socket.state.up()) {
      unplug(socket);
    }
    wiringChanged.request();
    return Optional.of(socket);
  }

  private void unplug(DiscoveredSwitch.Socket socket) {
    socket.firstProbes = null;
    cables.doubt(socket.port);
    hosts.forgetAllOn(socket.port);
  }

  private void remove(DiscoveredSwitch.Socket socket) {
    unplug(socket);
    prober.discharge(socket);
  }

  @Override
  public void disconnected(SwitchLink link) {
    Collection<DiscoveredSwitch.Socket> sockets =
        Objects.requireNonNull(devices.remove(link.id())).sockets.values();
    if (neighbours.isOwnedElsewhere(link.id())) {
      // Its links are as good as before, and its next owner tells of them.
      sockets.forEach(socket -> cables.forget(socket.port));
    }
    sockets.forEach(this::remove);
    wiringChanged.request();
  }

  @Override
  public boolean takes(SwitchLink link, byte[] openFlow) {
    Kind kind = Kind.of(openFlow);
    if (kind == Kind.PORT_STATUS) {
      portChanged(Objects.requireNonNull(devices.get(link.id())), openFlow);
    }
    return kind == Kind.PACKET_IN && arrival.read(openFlow) && takesArrival(link);
  }

  private void portChanged(DiscoveredSwitch device, byte[] message) {
    try {
      OFPortStatus status = Loxi.decode(message, OFPortStatus.class);
      DiscoveredSwitch.Socket socket = update(device, status.getDesc()).orElse(null);
      if (socket != null && status.getReason() == OFPortReason.DELETE) {
        device.sockets.remove(socket.port.port());
        remove(socket);
      } else if (socket != null) {
        prober.welcome(device, socket);
      }
    } catch (OpenFlowException e) {
      unreadable(device, e);
    }
  }

  private boolean takesArrival(SwitchLink link) {
    boolean probe = Probe.is(arrival);
    DiscoveredSwitch.Socket socket =
        Objects.requireNonNull(devices.get(link.id())).sockets.get(arrival.port());
    if (socket == null) {
      return probe;
    }
    if (probe && prober.arrived(arrival, socket)) {
      hosts.forgetAllOn(socket.port);
      wiringChanged.request();
    } else if (!probe
        && snapshots.current().isEdge(socket.port)
        && hosts.learn(socket.port, arrival, loop.now())) {
      hostsChanged.request();
    }
    return probe;
  }

  @Override
  public void close() {
    nextRound.close();
    neighbours.close();
    devices.clear();
  }
}
