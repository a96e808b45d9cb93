package org.netengine.caos.cache;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.plan.Seat;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.TracedPacket;

/**
 * A derivation for a region of packets rather than one. It is told which rule each look-up finds,
 * and stops at the first look-up that it has not been told about.
 */
final class Exploration extends Derivation {
  private final Iterator<@Nullable Rule> script;
  private final Function<List<Match>, FlowTable> conditionTables;
  private final List<Conflict> conflicts = new ArrayList<>();
  private @Nullable Search fork;

  /** A null in the script is a miss. A condition counts as a table of its matches. */
  Exploration(
      Setting setting,
      List<@Nullable Rule> script,
      Function<List<Match>, FlowTable> conditionTables) {
    super(setting, List.of(), setting.newRegionTrace());
    this.script = script.iterator();
    this.conditionTables = conditionTables;
  }

  /** The look-up at which it stopped, if it did not reach a result. */
  @Nullable Search fork() {
    return fork;
  }

  List<Conflict> conflicts() {
    return conflicts;
  }

  @Override
  public void settled(Conflict conflict) {
    conflicts.add(conflict);
  }

  @Override
  public @Nullable Rule lookUp(FlowTable table, TracedPacket packet) {
    if (script.hasNext()) {
      return script.next();
    }
    if (fork == null && !isStuck()) {
      fork = new Search(table, packet, null);
    }
    return null;
  }

  @Override
  public boolean isInAny(List<Match> matches, TracedPacket packet) {
    return lookUp(conditionTables.apply(matches), packet) != null;
  }

  @Override
  public void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then) {
    if (fork == null && !isStuck()) {
      super.decide(
          seat,
          packet,
          verdict -> {
            if (fork == null) {
              then.accept(verdict);
            }
          });
    }
  }
}
