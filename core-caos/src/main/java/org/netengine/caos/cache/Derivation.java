package org.netengine.caos.cache;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.EmptyResult;
import org.netengine.caos.plan.Evaluation;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Seat;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Fields;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.GroupTable;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * What the modules' tables make of a packet with nobody asked, and everything that this depended
 * on: bits of the packet, look-ups, groups and ports.
 */
class Derivation extends Visit implements Oracle {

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
  private List<String> metered = List.of();
  private int decrements;
  private Edit.@Nullable DecrementTtl firstDecrement;
  private boolean expiryWanted;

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
    if (trace.hasPoppedTag()) {
      setting.tagDepth().require();
    }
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
    int countersBefore = counters().size();
    int decrementsBefore = decrements;
    Seat.Reading reading = seat.read(packet, this);
    expiryWanted |= decrements > decrementsBefore && reading.tables().wantsExpiredPackets();
    if (!reading.tables().meters().isEmpty()) {
      metered =
          Stream.concat(
                  metered.stream(),
                  meters(countersBefore).mapToObj(id -> reading.tables().member().name()))
              .toList();
    }
    if (seat.need(reading) == Seat.Need.NOTHING) {
      then.accept(seat.verdict(reading));
    } else if (reading.isMiss() && silences.contains(Silence.of(seat.holder().member(), packet))) {
      if (seat.emptyResult() != EmptyResult.IGNORE) {
        packet.consult(Fields.flowMask(packet.headers()));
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
  public void decrementing(Edit.DecrementTtl edit, Outcome.Punt before) {
    Rewrite earlier = before.packet().rewrite();
    boolean asItCame = earlier.in(edit.slot()).isEmpty() && earlier.in(Slot.MPLS).isEmpty();
    firstDecrement = ++decrements == 1 && asItCame ? edit : null;
  }

  /** Whether some module wants the packet if a TTL runs out on this way. */
  final boolean isExpiryWanted() {
    return expiryWanted;
  }

  /** The way's decrement, if it has just one, and that is of the TTL that the packet came with. */
  final Edit.@Nullable DecrementTtl soleDecrement() {
    return firstDecrement;
  }

  /** How many meters the packet passed in these modules. */
  final long metersIn(List<String> modules) {
    return metered.isEmpty() ? 0 : metered.stream().filter(modules::contains).count();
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
