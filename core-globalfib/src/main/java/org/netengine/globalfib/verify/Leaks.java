package org.netengine.globalfib.verify;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.netengine.api.Registration;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.FlowTracer;

/**
 * Finds all the packets that the rules take where they must not go. An {@link IncrementalVerifier}
 * keeps only examples of them.
 */
public final class Leaks implements Registration {
  private static final long MAX_STEPS = 200_000;

  /** With more matches than this, all that the invariant concerns count as leaking at the port. */
  private static final int MAX_AT_A_PORT = 64;

  /** Holds the packets that break an invariant from this port on, and maybe some others. */
  public record Leak(SwitchPort port, Match packets, String invariant) {}

  private record Task(Check check, Scope scope) {}

  private final Fabric fabric;
  private final IncrementalVerifier audit;
  private final Registration listening;
  private final Deque<Task> tasks = new ArrayDeque<>();
  private final Set<Leak> found = new LinkedHashSet<>();
  private volatile Set<Leak> latest;
  private boolean outdated = true;
  private List<Check> searched = List.of();

  /** Until its first search has ended, it goes by what was found under the invariants before. */
  public Leaks(Fabric fabric, IncrementalVerifier audit, Set<Leak> before) {
    latest = before;
    this.fabric = fabric;
    this.audit = audit;
    listening = fabric.listen(change -> outdated = true);
  }

  /** As of the last search that ended. Any thread may call this. */
  public Set<Leak> latest() {
    return latest;
  }

  /**
   * Does a little of what the changes call for. The audit must be up to date.
   *
   * @return false if nothing was left
   */
  public boolean step() {
    if (tasks.isEmpty()) {
      List<Check> broken =
          audit.inDoubt().stream().filter(it -> it.invariant().kind().forbids()).toList();
      if (!outdated && broken.equals(searched)) {
        return false;
      }
      outdated = false;
      searched = broken;
      found.clear();
      broken.forEach(
          it -> Scope.whole(it, fabric).forEach(scope -> tasks.add(new Task(it, scope))));
    } else {
      search(tasks.remove());
    }
    if (tasks.isEmpty()) {
      latest = Set.copyOf(found);
    }
    return true;
  }

  private void search(Task task) {
    Set<Match> matches = new LinkedHashSet<>();
    FlowTracer tracer = new FlowTracer(fabric, MAX_STEPS);
    new CheckRun(task.check, tracer)
        .search(
            task.scope.port(),
            HeaderSpace.of(task.scope.packets()),
            offence -> {
              matches.add(offence.packets().match());
              return matches.size() <= MAX_AT_A_PORT;
            });
    // A flood in a mesh has countless loops, which is no reason to stop all other packets too.
    boolean unfinished = tracer.isExhausted() && !task.check.seeksLoops();
    for (Match packets :
        unfinished || matches.size() > MAX_AT_A_PORT ? Set.of(task.scope.packets()) : matches) {
      found.add(new Leak(task.scope.port(), packets, task.check.invariant().text()));
    }
  }

  @Override
  public void close() {
    listening.close();
  }
}
