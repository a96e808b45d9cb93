package org.netengine.globalfib.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.flows.Fate;
import org.netengine.api.forwarding.Handling;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Copy;
import org.netengine.flow.match.Bits;
import org.netengine.flow.packet.Packet;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.topology.ProbedPorts;

/** Follows one packet through the rules, until each copy has left or is back with the engine. */
final class PacketTrace {
  /** The event loop waits for it. */
  private static final int MAX_HOPS = 10_000;

  /**
   * Why the packet must not go this way.
   *
   * @param certain false if the engine only cannot tell where it would end
   */
  record Objection(Check check, String cause, boolean certain) {
    @Override
    public String toString() {
      return (certain ? "it would break '%s': %s" : "it might break '%s': %s")
          .formatted(check.invariant().text(), cause);
    }
  }

  private final Fabric fabric;
  private final Topology topology;
  private final ProbedPorts probed;
  private final List<Check> checks;
  private final @Nullable Check noLoops;
  private final List<PacketsInTransit.Stop> stops = new ArrayList<>(0);

  /** The fabric is read only once a link is crossed, and must then be as new as the topology. */
  PacketTrace(
      Fabric fabric,
      Topology topology,
      ProbedPorts probed,
      List<Check> checks,
      @Nullable Check noLoops) {
    this.fabric = fabric;
    this.topology = topology;
    this.probed = probed;
    this.checks = checks;
    this.noLoops = noLoops;
  }

  /** Where it has come in, past the port that it started at. */
  List<PacketsInTransit.Stop> stops() {
    return stops;
  }

  Optional<Objection> leave(
      SwitchPort out, Packet packet, Set<Restriction> before, @Nullable PacketPath path) {
    Set<Restriction> restrictions = Restriction.after(out, before, checks);
    if (topology.isEdge(out)) {
      return deliver(out, restrictions);
    }
    SwitchPort next = topology.linkFrom(out).map(Link::to).orElse(null);
    if (next == null || !fabric.switches().contains(next.datapath())) {
      return doubt(restrictions, topology.name(out) + " leads to no switch that is connected");
    }
    PacketPath longer = new PacketPath(PortVisit.of(next, packet), path);
    if (longer.closesLoop()) {
      return Optional.ofNullable(noLoops)
          .map(it -> new Objection(it, "it would come back to " + topology.name(next), true));
    }
    if (stops.size() == MAX_HOPS) {
      String cause = "it takes too many ways to trace";
      return doubt(restrictions, cause)
          .or(() -> Optional.ofNullable(noLoops).map(it -> new Objection(it, cause, false)));
    }
    PacketsInTransit.Stop stop = new PacketsInTransit.Stop(next, packet, restrictions, longer);
    stops.add(stop);
    return goOn(stop);
  }

  private Optional<Objection> deliver(SwitchPort out, Set<Restriction> restrictions) {
    for (Restriction restriction : restrictions) {
      Check check = checks.get(restriction.check());
      if (check.endsAt(out)) {
        return Optional.of(new Objection(check, "it would leave at " + topology.name(out), true));
      }
    }
    return restrictions.isEmpty() || probed.includes(out)
        ? Optional.empty()
        : doubt(restrictions, topology.name(out) + " has yet to be probed for a link");
  }

  Optional<Objection> goOn(PacketsInTransit.Stop stop) {
    Set<Restriction> restrictions = Restriction.after(stop.port(), stop.restrictions(), checks);
    if (restrictions.isEmpty() && noLoops == null) {
      return Optional.empty();
    }
    for (Bits view : PacketViews.all(stop.packet())) {
      for (Handling handling : fabric.handle(stop.port(), view)) {
        Optional<Objection> objection = follow(stop, handling, restrictions);
        if (objection.isPresent()) {
          return objection;
        }
      }
    }
    return Optional.empty();
  }

  private Optional<Objection> follow(
      PacketsInTransit.Stop stop, Handling handling, Set<Restriction> restrictions) {
    SwitchPort in = stop.port();
    Optional<Objection> objection = Optional.empty();
    if (handling.fate() == Fate.UNKNOWN) {
      objection = doubt(restrictions, "its fate is unknown from " + topology.name(in) + " on");
    } else if (!handling.awaited().isEmpty() && !fabric.isOwn(in.datapath())) {
      objection = doubt(restrictions, "another engine would get it from " + topology.name(in));
    }
    for (Copy copy : handling.copies()) {
      SwitchPort out = new SwitchPort(in.datapath(), copy.port());
      objection =
          objection.or(
              () -> leave(out, stop.packet().rewritten(copy.rewrite()), restrictions, stop.path()));
    }
    return objection;
  }

  private Optional<Objection> doubt(Set<Restriction> restrictions, String cause) {
    return restrictions.stream()
        .findFirst()
        .map(it -> new Objection(checks.get(it.check()), cause, false));
  }
}
