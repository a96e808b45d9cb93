package org.netengine.globalfib.verify;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.forwarding.Change;
import org.netengine.api.forwarding.Emission;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.topology.ProbedPorts;
import org.netengine.netip.Names;

/**
 * Withholds those copies of the engine's packets that would break an invariant, or might. Use it on
 * the event loop.
 */
public final class PacketGate implements Registration {
  private static final String NO_ROOM =
      "too many flows that invariants restrict are between switches";

  private final Fabric fabric;
  private final Checks checks;
  private final ProbedPorts probed;
  private final PacketsInTransit transit;
  private final RuleOrigins ruleOrigins;
  private final boolean needed;

  public PacketGate(Fabric fabric, Invariants invariants, ProbedPorts probed, LongSupplier clock) {
    this.fabric = fabric;
    this.probed = probed;
    checks = new Checks(invariants);
    transit = new PacketsInTransit(clock);
    ruleOrigins = new RuleOrigins(fabric);
    needed = invariants.all().stream().anyMatch(it -> it.kind().forbids());
  }

  /** Whether any of the invariants can be kept by dropping a packet. */
  public boolean isNeeded() {
    return needed;
  }

  /** Whether {@link #admit} reads the fabric for this packet, which must then be up to date. */
  public static boolean needsRules(Emission emission, Topology topology) {
    return emission.sources().stream()
            .anyMatch(it -> it.maybeRewritten() || !topology.isEdge(it.port()))
        || emission.copies().stream()
            .anyMatch(it -> !topology.isEdge(new SwitchPort(emission.datapath(), it.port())));
  }

  /**
   * The copies that may leave.
   *
   * @param reports hears of each of the others that had a port to go to
   */
  public List<Copy> admit(
      Emission emission, Topology topology, Consumer<Supplier<String>> reports) {
    List<Check> all = checks.in(topology);
    Packet packet = emission.packet();
    List<Bits> views = PacketViews.all(packet);
    Set<Restriction> restrictions = restrictions(emission, views, topology);
    Check noLoops =
        all.stream().filter(it -> it.seeksLoops() && concerns(it, views)).findAny().orElse(null);
    if (restrictions.isEmpty() && noLoops == null) {
      return emission.copies();
    }
    PacketPath path =
        emission.sources().stream()
            .filter(source -> !topology.isEdge(source.port()))
            .map(source -> transit.pathTo(PortVisit.of(source.port(), packet)))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    List<Copy> admitted = new ArrayList<>(emission.copies().size());
    for (Copy copy : emission.copies()) {
      SwitchPort out = new SwitchPort(emission.datapath(), copy.port());
      PacketTrace trace = new PacketTrace(fabric, topology, probed, all, noLoops);
      Packet leaving = topology.isEdge(out) ? packet : packet.rewritten(copy.rewrite());
      String objection =
          trace.leave(out, leaving, restrictions, path).map(Object::toString).orElse(null);
      if (objection == null && transit.addRestrictions(trace.stops())) {
        admitted.add(copy);
        transit.addPaths(noLoops == null ? List.of() : trace.stops());
      } else if (!isDown(out, topology)) {
        reports.accept(() -> describe(emission, topology.name(out), objection));
      }
    }
    return admitted;
  }

  private static boolean isDown(SwitchPort port, Topology topology) {
    return topology
        .switchWith(port.datapath())
        .map(it -> it.ports().get(port.port()))
        .filter(state -> !state.up())
        .isPresent();
  }

  private static String describe(Emission emission, String out, @Nullable String objection) {
    return Names.printable(
        "withheld from %s the packet %s%s, as %s"
            .formatted(
                out,
                emission.packet(),
                emission.sources().isEmpty() ? ", which matches no recent PACKET_IN" : "",
                Objects.requireNonNullElse(objection, NO_ROOM)));
  }

  private static boolean concerns(Check check, List<Bits> views) {
    return views.stream().anyMatch(check.invariant().packets()::matches);
  }

  /** Those of every port at which the packet may have entered the network. */
  private Set<Restriction> restrictions(Emission emission, List<Bits> views, Topology topology) {
    List<Check> all = checks.in(topology);
    Set<Restriction> found = new LinkedHashSet<>();
    for (Emission.Source source : emission.sources()) {
      SwitchPort port = source.port();
      List<Match> entered =
          views.stream()
              .map(view -> HeaderSpace.of(view).match())
              .map(view -> source.maybeRewritten() ? fabric.origins(view) : view)
              .toList();
      Predicate<Check> concerned =
          check -> entered.stream().anyMatch(check.invariant().packets()::overlaps);
      Set<Restriction> here = new LinkedHashSet<>();
      if (topology.isEdge(port)) {
        here.addAll(where(all, concerned.and(check -> check.startsAt(port))));
      } else {
        PortVisit visit = PortVisit.of(port, emission.packet());
        here.addAll(transit.restrictionsAt(visit));
        here.addAll(ruleOrigins.of(visit, all));
        if (views.size() > 1 || (source.maybeRewritten() && fabric.rewrites())) {
          // These are not the headers that it was sent or traced with.
          here.addAll(where(all, concerned));
        }
      }
      found.addAll(Restriction.after(port, here, all));
    }
    int inPort = emission.packet().inPort();
    SwitchPort claimed = new SwitchPort(emission.datapath(), inPort);
    if (inPort != Port.CONTROLLER && topology.isEdge(claimed) && probed.includes(claimed)) {
      Set<Restriction> here = where(all, it -> concerns(it, views) && it.startsAt(claimed));
      found.addAll(Restriction.after(claimed, here, all));
    } else if (emission.sources().isEmpty()) {
      found.addAll(where(all, it -> concerns(it, views) && !isModulesOwn(emission.packet(), it)));
    }
    return found;
  }

  /** Modules answer ARP and probe links themselves, and no such frame is a host's in disguise. */
  private static boolean isModulesOwn(Packet packet, Check check) {
    long type = packet.headers().get(Field.ETH_TYPE);
    return packet.inPort() == Port.CONTROLLER
        && (type == EtherType.ARP || type == EtherType.LLDP)
        && !check.invariant().packets().tests(Field.ETH_TYPE);
  }

  private static Set<Restriction> where(List<Check> checks, Predicate<Check> applies) {
    Set<Restriction> found = new LinkedHashSet<>();
    for (int i = 0; i < checks.size(); i++) {
      if (checks.get(i).restricts() && applies.test(checks.get(i))) {
        found.add(new Restriction(i, 0));
      }
    }
    return found;
  }

  /**
   * Traces the packets that are between switches through rules that are being tried out.
   *
   * @return says, once the trial is taken back, why the rules must be refused, if they must
   */
  Supplier<Optional<String>> tryOut(List<Change> changes) {
    record Suspect(PacketsInTransit.Stop stop, PacketTrace.Objection objection) {}
    List<Suspect> suspects = new ArrayList<>(0);
    List<PacketsInTransit.Stop> further = new ArrayList<>(0);
    for (Change change : changes) {
      for (PacketsInTransit.Stop stop : transit.concernedBy(change)) {
        PacketTrace trace = newTrace();
        certainObjection(trace, stop).ifPresent(it -> suspects.add(new Suspect(stop, it)));
        further.addAll(trace.stops());
      }
    }
    return () ->
        suspects.stream()
            .filter(it -> certainObjection(newTrace(), it.stop).isEmpty())
            .findFirst()
            .map(
                it ->
                    Names.printable(
                        "the engine has just sent %s towards it, and with it %s"
                            .formatted(it.stop.packet(), it.objection)))
            .or(() -> transit.addRestrictions(further) ? Optional.empty() : Optional.of(NO_ROOM));
  }

  private PacketTrace newTrace() {
    return new PacketTrace(fabric, fabric.topology(), probed, checks.in(fabric.topology()), null);
  }

  private static Optional<PacketTrace.Objection> certainObjection(
      PacketTrace trace, PacketsInTransit.Stop stop) {
    return trace.goOn(stop).filter(PacketTrace.Objection::certain);
  }

  @Override
  public void close() {
    ruleOrigins.close();
  }
}
