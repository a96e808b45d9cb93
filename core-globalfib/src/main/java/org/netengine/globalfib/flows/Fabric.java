package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.flows.Fate;
import org.netengine.api.forwarding.Change;
import org.netengine.api.forwarding.Handling;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.netip.DatapathId;

/** The switches and the links between them, as of the last {@link #advance}. */
public final class Fabric {
  private final Replica replica;
  private final Supplier<Topology> latest;
  private final List<Consumer<Change>> listeners = new CopyOnWriteArrayList<>();
  private Topology topology = Topology.EMPTY;

  public Fabric(Replica replica, Supplier<Topology> latest) {
    this.replica = replica;
    this.latest = latest;
  }

  /**
   * A change of a link is one of all packets, on the switches at its ends. Any thread may stop
   * listening.
   */
  public Registration listen(Consumer<Change> listener) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  /**
   * Takes in a few changes. Nothing may be traced until all are in.
   *
   * @return false if none was left
   */
  public boolean advance() {
    Topology next = latest.get();
    if (!next.equals(topology)) {
      rewire(next);
    }
    return replica.advance(this::announce);
  }

  private void rewire(Topology next) {
    Set<Link> before = Set.copyOf(topology.links());
    Set<Link> after = Set.copyOf(next.links());
    topology = next;
    Stream.concat(before.stream(), after.stream())
        .filter(link -> !(before.contains(link) && after.contains(link)))
        .flatMap(link -> Stream.of(link.from(), link.to()))
        .forEach(port -> announce(new Change(port.datapath(), Match.ALL)));
  }

  private void announce(Change change) {
    listeners.forEach(listener -> listener.accept(change));
  }

  public Topology topology() {
    return topology;
  }

  Replica replica() {
    return replica;
  }

  public Set<DatapathId> switches() {
    return replica.switches();
  }

  /** The edge ports that are up, in order. */
  public List<SwitchPort> edgePorts() {
    return switches().stream()
        .sorted()
        .flatMap(id -> replica.ports(id).stream())
        .filter(topology::isEdge)
        .toList();
  }

  /** Those of a switch's ports that are up and lead to another switch. */
  public List<SwitchPort> fabricPorts(DatapathId datapath) {
    return replica.ports(datapath).stream().filter(port -> !topology.isEdge(port)).toList();
  }

  /** Holds every packet at any edge port that may come to be in the match further on. */
  public Match origins(Match packets) {
    return packets.ignoring(replica.rewrittenBits()).ignoring(Ingress.IN_PORT);
  }

  /** Whether any rule changes headers. */
  public boolean rewrites() {
    return !replica.rewrittenBits().isEmpty();
  }

  /** Whether the switch is this engine's, so that its packets come here when no rule takes them. */
  public boolean isOwn(DatapathId datapath) {
    return replica.isOwn(datapath);
  }

  /** What a switch does with the packet that has these headers, which do not name its port. */
  public List<Handling> handle(SwitchPort port, Bits headers) {
    HeaderSpace packet = HeaderSpace.of(headers);
    List<Handling> handlings = new ArrayList<>(1);
    replica.decide(port, Rewrite.NONE, packet.match(), packet, it -> handlings.add(it.handling()));
    return handlings;
  }

  /** Where packets go next, or how they end, when a switch has handled them. */
  List<CopyOutcome> follow(Ingress arrival, Handling handling) {
    if (handling.copies().isEmpty()) {
      SwitchOutput last = arrival.leave(Optional.empty(), handling);
      return List.of(new TraceEnd(last, arrival.rewrite(), handling.fate()));
    }
    List<CopyOutcome> legs = new ArrayList<>(handling.copies().size());
    for (Copy copy : handling.copies()) {
      SwitchPort out = new SwitchPort(arrival.port().datapath(), copy.port());
      Rewrite rewrite = arrival.rewrite().then(NetChange.onTheWire(copy.rewrite()));
      legs.add(cross(arrival.leave(Optional.of(out), handling), out, rewrite));
    }
    return legs;
  }

  private CopyOutcome cross(SwitchOutput departure, SwitchPort out, Rewrite rewrite) {
    if (topology.isEdge(out)) {
      return new TraceEnd(departure, rewrite, Fate.DELIVERED);
    }
    Link link = topology.linkFrom(out).filter(Link::up).orElse(null);
    if (link == null || !switches().contains(link.to().datapath())) {
      return new TraceEnd(departure, rewrite, Fate.LOST);
    }
    Ingress next = new Ingress(link.to(), rewrite, departure);
    if (next.closesLoop()) {
      return new TraceEnd(departure, rewrite, Fate.LOOPING);
    }
    return next.isTooFar() ? new TraceEnd(departure, rewrite, Fate.UNKNOWN) : next;
  }
}
