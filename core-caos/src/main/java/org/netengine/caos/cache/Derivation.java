package org.netengine.caos.cache;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.EmptyResult;
import org.netengine.caos.link.Ports;
import org.netengine.caos.plan.Evaluation;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Policies;
import org.netengine.caos.plan.Seat;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.GroupTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * What the modules' tables make of a packet with nobody asked, and everything that this depended
 * on: bits of the packet, look-ups, groups and ports.
 */
final class Derivation extends Visit implements Oracle {
  /** Tells one flow from another: OpenFlow 1.0's twelve fields, and their kin in IPv6 and MPLS. */
  private static final List<Field> FLOW_FIELDS =
      Field.ALL.stream()
          .filter(
              field ->
                  switch (field) {
                    case METADATA,
                        IP_ECN,
                        ARP_SHA,
                        ARP_THA,
                        IPV6_FLABEL,
                        IPV6_ND_SLL,
                        IPV6_ND_TLL ->
                        false;
                    case MPLS_TC, MPLS_BOS, TUNNEL_ID -> false;
                    default -> true;
                  })
          .toList();

  /** One search of a table. */
  record Search(FlowTable table, TracedPacket packet, @Nullable Rule found) {}

  /** A group of some module. */
  record GroupKey(GroupTable groups, int id) {}

  /** A port of the switch. */
  record PortKey(int number) {}

  private final Ports ports;
  private final List<Silence> silences;
  private final Trace trace = new Trace();
  private final List<Search> searches = new ArrayList<>(2);
  private List<Record> dependencies = List.of();
  private @Nullable Verdict verdict;

  private Derivation(Ports ports, List<Silence> silences) {
    super(ports);
    this.ports = ports;
    this.silences = silences;
  }

  /** {@code silences} stand in for the answers of modules whose tables miss. */
  static Derivation of(
      Bits headers, List<Silence> silences, Plan plan, Policies policies, Ports ports) {
    Derivation derivation = new Derivation(ports, silences);
    TracedPacket packet = TracedPacket.of(headers, derivation.trace);
    Evaluation.run(plan.root(), packet, policies, derivation, it -> derivation.verdict = it);
    return derivation;
  }

  @Override
  public void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then) {
    Seat.Reading reading = seat.read(packet, this);
    if (seat.need(reading) == Seat.Need.NOTHING) {
      then.accept(seat.verdict(reading));
    } else if (reading.isMiss() && silences.contains(Silence.of(seat.holder().member(), packet))) {
      if (seat.emptyResult() != EmptyResult.IGNORE) {
        consultFlow(packet);
      }
      then.accept(seat.silence());
    }
  }

  private static void consultFlow(TracedPacket packet) {
    Bits headers = packet.headers();
    Bits.Builder flow = new Bits.Builder();
    for (Field field : FLOW_FIELDS) {
      if (headers.has(field)) {
        flow.fill(field);
      }
    }
    packet.consult(flow.build());
  }

  @Override
  public void lookedUp(FlowTable table, TracedPacket packet, @Nullable Rule found) {
    super.lookedUp(table, packet, found);
    searches.add(new Search(table, packet, found));
  }

  @Override
  public void consulted(GroupTable groups, int id) {
    dependOn(new GroupKey(groups, id));
  }

  @Override
  public boolean isLive(int port) {
    dependOn(new PortKey(port));
    return super.isLive(port);
  }

  @Override
  public boolean floods(int port) {
    dependOn(new PortKey(port));
    return ports.floods(port);
  }

  private void dependOn(Record key) {
    if (dependencies.isEmpty()) {
      dependencies = new ArrayList<>();
    }
    dependencies.add(key);
  }

  /** Null if some module would have to be asked. */
  @Nullable Verdict verdict() {
    return verdict;
  }

  Trace trace() {
    return trace;
  }

  List<Search> searches() {
    return searches;
  }

  /** The groups and ports. */
  List<Record> dependencies() {
    return dependencies;
  }
}
