package org.netengine.caos.cache;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.EmptyResult;
import org.netengine.caos.plan.Evaluation;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Seat;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Fields;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.GroupTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * What the modules' tables make of a packet with nobody asked, and everything that this depended
 * on: bits of the packet, look-ups, groups and ports.
 */
class Derivation extends Visit implements Oracle {
  /** Tells one flow from another: OpenFlow 1.0's twelve fields, and their kin in IPv6 and MPLS. */
  private static final long FLOW_FIELDS =
      Fields.where(
          field ->
              switch (field) {
                case METADATA, IP_ECN, ARP_SHA, ARP_THA, IPV6_FLABEL, IPV6_ND_SLL, IPV6_ND_TLL ->
                    false;
                case MPLS_TC, MPLS_BOS, TUNNEL_ID -> false;
                default -> true;
              });

  /** One search of a table. */
  record Search(FlowTable table, TracedPacket packet, @Nullable Rule found) {}

  /** A group of some module. */
  record GroupKey(GroupTable groups, int id) {}

  /** A port of the switch. */
  record PortKey(int number) {}

  private final Setting setting;
  private final List<Silence> silences;
  private final Trace trace;
  private final List<Search> searches = new ArrayList<>(2);
  private List<Record> dependencies = List.of();
  private @Nullable Verdict verdict;
  private boolean stuck;

  /** {@code silences} stand in for the answers of modules whose tables miss. */
  Derivation(Setting setting, List<Silence> silences, Trace trace) {
    super(setting.ports());
    this.setting = setting;
    this.silences = silences;
    this.trace = trace;
  }

  final Derivation run(Bits headers) {
    Evaluation.run(
        setting.plan().root(),
        TracedPacket.of(headers, trace),
        setting.policies(),
        this,
        it -> verdict = it);
    return this;
  }

  /**
   * The widest match around the packet within which the result is the same, if a switch can have
   * one.
   */
  final @Nullable Match validFor(Bits headers, Version version) {
    return trace.isMatchable() ? MatchCodec.around(headers, trace.consulted(), version) : null;
  }

  /** Whether a derivation from the region's own value holds for all its packets. */
  final boolean holdsThroughout(Match region, Version version) {
    Match valid = validFor(region.value(), version);
    return valid != null && valid.contains(region);
  }

  /** Whether it has met a module that would have to be asked. */
  final boolean isStuck() {
    return stuck;
  }

  @Override
  public void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then) {
    Seat.Reading reading = seat.read(packet, this);
    if (seat.need(reading) == Seat.Need.NOTHING) {
      then.accept(seat.verdict(reading));
    } else if (reading.isMiss() && silences.contains(Silence.of(seat.holder().member(), packet))) {
      if (seat.emptyResult() != EmptyResult.IGNORE) {
        packet.consult(Fields.mask(FLOW_FIELDS & Fields.presentIn(packet.headers())));
      }
      then.accept(seat.silence());
    } else {
      stuck = true;
    }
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
    return setting.ports().floods(port);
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
