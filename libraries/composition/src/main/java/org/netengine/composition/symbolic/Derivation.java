package org.netengine.composition.symbolic;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.CounterTrail;
import org.netengine.composition.eval.Evaluation;
import org.netengine.composition.eval.ModuleView;
import org.netengine.composition.eval.Oracle;
import org.netengine.composition.eval.PortStates;
import org.netengine.composition.eval.Program;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.PacketIn;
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
public class Derivation<T extends ModuleView> extends CounterTrail implements Oracle<T> {
  /** Stands in for a module that would have to be asked. */
  public interface Assumption<T extends ModuleView> {
    /** Null if nothing may be assumed, which leaves the derivation without a result. */
    @Nullable Verdict verdict(BoundCall<T> call, BoundCall.Reading<T> reading, TracedPacket packet);
  }

  /** One search of a table. */
  public record Search(FlowTable table, TracedPacket packet, @Nullable Rule found) {}

  /** A group of some module. */
  public record GroupKey(GroupTable groups, int id) {}

  /** A port of the switch. */
  public record PortKey(int number) {}

  private final Program<T> program;
  private final PortStates ports;
  private final Assumption<T> assumption;
  private final Trace trace;
  private final List<Search> searches = new ArrayList<>(2);
  private List<Record> dependencies = List.of();
  private @Nullable Verdict verdict;
  private boolean stuck;
  private List<String> metered = List.of();
  private int decrements;
  private Edit.@Nullable DecrementTtl soleDecrement;
  private boolean expiryWanted;

  public Derivation(Program<T> program, PortStates ports, Assumption<T> assumption, Trace trace) {
    super(ports);
    this.program = program;
    this.ports = ports;
    this.assumption = assumption;
    this.trace = trace;
  }

  /** Evaluates a packet that records into this derivation's trace. */
  public final void run(TracedPacket packet) {
    Evaluation.run(program, packet, this, it -> verdict = it);
  }

  /**
   * The widest match around the packet within which the result is the same, if a switch can have
   * one.
   */
  public final @Nullable Match validFor(Bits headers, Version version) {
    return trace.isMatchable() ? MatchCodec.around(headers, trace.consulted(), version) : null;
  }

  /** Whether a derivation from the region's own value holds for all its packets. */
  public final boolean holdsThroughout(Match region, Version version) {
    Match valid = validFor(region.value(), version);
    return valid != null && valid.contains(region);
  }

  /** Whether it has met a module about which nothing may be assumed. */
  final boolean isStuck() {
    return stuck;
  }

  @Override
  public void decide(BoundCall<T> call, TracedPacket packet, Consumer<Verdict> then) {
    Verdict found = verdictOf(call, read(call, packet), packet);
    if (found != null) {
      then.accept(found);
    }
  }

  final BoundCall.Reading<T> read(BoundCall<T> call, TracedPacket packet) {
    int countersBefore = counters().size();
    int decrementsBefore = decrements;
    BoundCall.Reading<T> reading = call.read(packet, this);
    T module = reading.tables();
    expiryWanted |= decrements > decrementsBefore && module.status().wants(PacketIn.INVALID_TTL);
    if (module.hasMeters()) {
      metered =
          Stream.concat(
                  metered.stream(), meters(countersBefore).mapToObj(id -> module.spec().name()))
              .toList();
    }
    return reading;
  }

  final @Nullable Verdict verdictOf(
      BoundCall<T> call, BoundCall.Reading<T> reading, TracedPacket packet) {
    Verdict found =
        call.need(reading) == BoundCall.Need.NOTHING
            ? call.verdict(reading)
            : assumption.verdict(call, reading, packet);
    stuck |= found == null;
    return found;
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
    soleDecrement = ++decrements == 1 && asItCame ? edit : null;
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
  public final @Nullable Verdict verdict() {
    return verdict;
  }

  public final Trace trace() {
    return trace;
  }

  public final List<Search> searches() {
    return searches;
  }

  /** The groups and ports. */
  public final List<Record> dependencies() {
    return dependencies;
  }

  /** Whether some module wants the packet if a TTL runs out on this way. */
  public final boolean isExpiryWanted() {
    return expiryWanted;
  }

  /** The way's decrement, if it has just one, and that is of the TTL that the packet came with. */
  public final Edit.@Nullable DecrementTtl soleDecrement() {
    return soleDecrement;
  }

  /** How many meters the packet passed in these modules. */
  public final long metersIn(List<String> modules) {
    return metered.isEmpty() ? 0 : metered.stream().filter(modules::contains).count();
  }
}
