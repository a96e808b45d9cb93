package org.netengine.globalfib.flows;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.netengine.api.flows.Flow;
import org.netengine.api.forwarding.Change;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.flow.space.MatchIndex;
import org.netengine.netip.DatapathId;

/**
 * The flows from every edge port. A change of a rule is traced again only from its switch on, and
 * only for the packets that it matches.
 */
public final class FlowForest {
  /** For one port. Flows that are too many to keep are traced whenever they are wanted. */
  private static final long MAX_STEPS = 1_000_000;

  /**
   * What the shape of every tree depends on. The flows from another engine's ports are traced
   * whenever they are wanted.
   */
  private record Layout(Set<DatapathId> switches, List<SwitchPort> edgePorts, List<Link> links) {}

  private final Fabric fabric;
  private final long maxHops;
  private final PendingChanges changes = new PendingChanges();
  private final Map<DatapathId, MatchIndex<FlowTree.Visit>> visits = new HashMap<>();
  private final Map<SwitchPort, FlowTree> trees = new HashMap<>();
  private final Deque<SwitchPort> unplanted = new ArrayDeque<>();
  private Layout layout = new Layout(Set.of(), List.of(), List.of());
  private boolean layoutInDoubt = true;

  /** Each edge port gets an equal share of the hops that may be kept. */
  public FlowForest(Fabric fabric, long maxHops) {
    this.fabric = fabric;
    this.maxHops = maxHops;
    fabric.listen(
        change -> {
          changes.add(change);
          layoutInDoubt |= change.packets().equals(Match.ALL);
        });
  }

  /**
   * Does a little of what the changes call for.
   *
   * @return false if the flows are up to date
   */
  public boolean step() {
    if (layoutInDoubt) {
      checkLayout();
    } else if (!changes.isEmpty()) {
      Change change = changes.remove();
      for (FlowTree.Visit visit : visitsAt(change.datapath()).overlapping(change.packets())) {
        tend(visit.tree(), () -> visit.revise(change.packets()));
      }
    } else if (!unplanted.isEmpty()) {
      long share = Math.min(MAX_STEPS, maxHops / layout.edgePorts.size());
      FlowTree tree = new FlowTree(unplanted.remove(), fabric, this::visitsAt, share);
      trees.put(tree.port(), tree);
      tend(tree, tree::grow);
    } else {
      return false;
    }
    return true;
  }

  private void checkLayout() {
    layoutInDoubt = false;
    Layout now =
        new Layout(
            Set.copyOf(fabric.switches()),
            fabric.edgePorts().stream()
                .filter(it -> fabric.replica().isOwn(it.datapath()))
                .toList(),
            fabric.topology().links());
    if (!now.equals(layout)) {
      layout = now;
      visits.clear();
      trees.clear();
      unplanted.clear();
      unplanted.addAll(now.edgePorts);
    }
  }

  private MatchIndex<FlowTree.Visit> visitsAt(DatapathId datapath) {
    return visits.computeIfAbsent(datapath, unused -> new MatchIndex<>());
  }

  private void tend(FlowTree tree, Runnable work) {
    try {
      work.run();
    } catch (FlowTree.Overgrown e) {
      tree.fell();
      trees.remove(tree.port());
    }
  }

  /**
   * Hands over the flows from an edge port. They must be up to date.
   *
   * @return false if they were too many to trace them all
   */
  public boolean forEachFlow(SwitchPort port, Consumer<Flow> listener) {
    FlowTree tree = trees.get(port);
    if (tree != null) {
      tree.forEachFlow(listener);
      return true;
    }
    FlowTracer tracer = new FlowTracer(fabric, MAX_STEPS);
    tracer.trace(
        port,
        HeaderSpace.ALL,
        flow -> {
          listener.accept(flow);
          return true;
        });
    return !tracer.isExhausted();
  }
}
