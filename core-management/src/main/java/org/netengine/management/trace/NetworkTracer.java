package org.netengine.management.trace;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Tracer;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Port;
import org.netengine.flow.packet.Packet;
import org.netengine.management.trace.NetworkTrace.Exit;
import org.netengine.management.trace.NetworkTrace.Fate;
import org.netengine.management.trace.NetworkTrace.Hop;
import org.netengine.netip.DatapathId;

/** Explains a packet switch by switch, breadth first. */
final class NetworkTracer {
  private record Arrival(SwitchPort port, ByteBuffer frame) {}

  private record Pending(DatapathId datapath, Packet packet, Explanation explanation) {}

  private final Tracer tracer;
  private final Topology topology;
  private final Set<Arrival> seen = new HashSet<>();
  private final Deque<Pending> pending = new ArrayDeque<>();

  NetworkTracer(Tracer tracer, Topology topology) {
    this.tracer = tracer;
    this.topology = topology;
  }

  List<Hop> from(DatapathId start, Packet packet) {
    if (arrive(start, packet) != Fate.FOLLOWED) {
      throw new IllegalArgumentException("switch " + topology.name(start) + " is not connected");
    }
    List<Hop> hops = new ArrayList<>();
    while (!pending.isEmpty()) {
      Pending at = pending.remove();
      List<Exit> exits =
          at.explanation.departures().stream().map(departure -> leave(at, departure)).toList();
      hops.add(new Hop(at.datapath, at.packet, at.explanation, exits));
    }
    return hops;
  }

  private Exit leave(Pending at, Explanation.Departure departure) {
    SwitchPort port = new SwitchPort(at.datapath, departure.port());
    Link link = topology.linkFrom(port).orElse(null);
    Optional<SwitchPort> to = Optional.ofNullable(link).map(Link::to);
    if (!at.explanation.awaited().isEmpty()) {
      return new Exit(port, to, Fate.UNCERTAIN);
    } else if (link == null ? Port.isPhysical(port.port()) && !topology.isUp(port) : !link.up()) {
      return new Exit(port, to, Fate.PORT_DOWN);
    } else if (link == null) {
      return new Exit(port, to, Fate.LEAVES_THE_NETWORK);
    }
    return new Exit(
        port,
        to,
        arrive(link.to().datapath(), new Packet(departure.packet().bytes(), link.to().port())));
  }

  private Fate arrive(DatapathId datapath, Packet packet) {
    Arrival arrival =
        new Arrival(new SwitchPort(datapath, packet.inPort()), ByteBuffer.wrap(packet.bytes()));
    if (seen.contains(arrival)) {
      return Fate.REPEATS;
    } else if (seen.size() == NetworkTrace.MAX_HOPS) {
      return Fate.TOO_FAR;
    }
    Optional<Explanation> explanation = tracer.explain(datapath, packet);
    explanation.ifPresent(
        found -> {
          seen.add(arrival);
          pending.add(new Pending(datapath, packet, found));
        });
    return explanation.isPresent() ? Fate.FOLLOWED : Fate.NEXT_SWITCH_ABSENT;
  }
}
