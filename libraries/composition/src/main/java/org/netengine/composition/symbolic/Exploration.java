package org.netengine.composition.symbolic;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.ModuleView;
import org.netengine.composition.eval.PortStates;
import org.netengine.composition.eval.Program;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * A derivation for a region of packets rather than one. It is told what each look-up finds, and
 * stops at the first look-up that it has not been told about. Its caller splits the region there.
 */
public final class Exploration<T extends ModuleView> extends Derivation<T> {
  /** What a look-up finds: a rule, a match of a condition, or nothing. */
  public record Finding(boolean matched, @Nullable Rule rule) {
    public static final Finding MISS = new Finding(false, null);
  }

  /** A look-up, and the packets as they stand there. */
  public sealed interface Fork {
    TracedPacket packet();

    record InTable(FlowTable table, TracedPacket packet) implements Fork {}

    record InCondition(List<Match> matches, TracedPacket packet) implements Fork {}
  }

  private final Iterator<Finding> script;
  private final List<Conflict> conflicts = new ArrayList<>(0);
  private final List<String> fellThrough = new ArrayList<>(0);
  private @Nullable Fork fork;

  public Exploration(
      Program<T> program,
      PortStates ports,
      Assumption<T> assumption,
      Trace trace,
      List<Finding> script) {
    super(program, ports, assumption, trace);
    this.script = script.iterator();
  }

  /** The look-up at which it stopped, if it did not reach a result. */
  public @Nullable Fork fork() {
    return fork;
  }

  public List<Conflict> conflicts() {
    return conflicts;
  }

  /** The modules whose tables ended in a miss, with nobody to ask. */
  public List<String> fellThrough() {
    return fellThrough;
  }

  @Override
  public void settled(Conflict conflict) {
    conflicts.add(conflict);
  }

  @Override
  public @Nullable Rule lookUp(FlowTable table, TracedPacket packet) {
    return (script.hasNext() ? script.next() : stopAt(new Fork.InTable(table, packet))).rule();
  }

  @Override
  public boolean isInAny(List<Match> matches, TracedPacket packet) {
    return (script.hasNext() ? script.next() : stopAt(new Fork.InCondition(matches, packet)))
        .matched();
  }

  private Finding stopAt(Fork next) {
    fork = isOver() ? fork : next;
    return Finding.MISS;
  }

  private boolean isOver() {
    return fork != null || isStuck();
  }

  @Override
  public void decide(BoundCall<T> call, TracedPacket packet, Consumer<Verdict> then) {
    BoundCall.Reading<T> reading = isOver() ? null : read(call, packet);
    Verdict verdict = reading == null || isOver() ? null : verdictOf(call, reading, packet);
    if (reading != null && verdict != null) {
      if (searches().get(searches().size() - 1).found() == null
          && call.need(reading) == BoundCall.Need.NOTHING) {
        fellThrough.add(reading.tables().spec().name());
      }
      then.accept(verdict);
    }
  }
}
