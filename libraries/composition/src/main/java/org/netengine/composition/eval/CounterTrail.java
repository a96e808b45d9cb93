package org.netengine.composition.eval;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.table.Counted;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.TracedPacket;

/** Notes the counters that a packet passes in modules' tables, so that they can be credited. */
public class CounterTrail implements Surroundings {
  private final PortStates ports;
  private final List<Counted> passed = new ArrayList<>(4);
  private int lengthChange;

  public CounterTrail(PortStates ports) {
    this.ports = ports;
  }

  @Override
  public boolean isLive(int port) {
    return ports.isLive(port);
  }

  @Override
  public void lookedUp(FlowTable table, TracedPacket packet, @Nullable Rule found) {
    passed(table.counter(found != null));
    if (found != null) {
      passed(found);
    }
  }

  @Override
  public final void resized(int change) {
    lengthChange = change;
  }

  @Override
  public final void passed(Counted counter) {
    passed.add(counter.resizing(lengthChange));
  }

  /**
   * The ids of the meters of the rules that it passed, from this position among the counters on.
   */
  public final IntStream meters(int from) {
    return passed.stream()
        .skip(from)
        .mapToInt(it -> it.target() instanceof Rule rule ? rule.instructions().meter() : 0)
        .filter(id -> id != 0);
  }

  public final List<Counted> counters() {
    return passed;
  }

  /** Counts one packet everywhere that it passed. */
  public final void credit(int length, long now) {
    for (Counted counter : passed) {
      counter.count(1, length, now);
    }
  }
}
