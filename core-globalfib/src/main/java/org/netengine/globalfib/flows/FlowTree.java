package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.api.flows.Flow;
import org.netengine.api.forwarding.Decision;
import org.netengine.api.forwarding.Handling;
import org.netengine.api.forwarding.Rank;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.flow.space.MatchIndex;
import org.netengine.netip.DatapathId;

/**
 * The flows from one edge port, as a tree that forks wherever a switch tells packets apart. A
 * branch keeps no exceptions: its packets are those of its region that no branch of an earlier rank
 * takes. So a new rule adds a branch, and leaves its siblings as they are.
 */
final class FlowTree {
  /** The tree has grown past its limit, and is of no more use. */
  static final class Overgrown extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /** The packets of a region come to a switch. Its match is how they look there. */
  final class Visit extends MatchIndex.Item {
    private final Ingress arrival;
    private final @Nullable Branch parent;
    private final MatchIndex<Branch> branches = new MatchIndex<>();
    private boolean cut;

    private Visit(Ingress arrival, @Nullable Branch parent) {
      super(arrival.appearanceOf(parent == null ? Match.ALL : parent.match()));
      this.arrival = arrival;
      this.parent = parent;
    }

    private Match region() {
      return parent == null ? Match.ALL : parent.match();
    }

    FlowTree tree() {
      return FlowTree.this;
    }

    /** Traces again those of its packets that look like this here. */
    void revise(Match changed) {
      if (!cut) {
        HeaderSpace packets = HeaderSpace.of(arrival.originsOf(changed, region()));
        for (Branch above = parent; above != null; above = above.visit.parent) {
          packets = packets.without(above.rivals(packets.match()));
        }
        update(this, packets);
      }
    }
  }

  /** One decision of a switch. Its match is the decision's region. */
  private static final class Branch extends MatchIndex.Item {
    final Visit visit;
    final Rank rank;
    final Handling handling;
    List<Visit> next = List.of();
    int weight;

    Branch(Visit visit, Decision decision) {
      super(decision.region());
      this.visit = visit;
      rank = decision.rank();
      handling = decision.handling();
    }

    boolean isFor(Decision decision) {
      return handling.equals(decision.handling()) && match().equals(decision.region());
    }

    /** The regions of the siblings that take some of these packets first. */
    List<Match> rivals(Match packets) {
      return visit.branches.overlapping(packets).stream()
          .filter(other -> other.rank.compareTo(rank) < 0)
          .map(Branch::match)
          .toList();
    }
  }

  private final Fabric fabric;
  private final Function<DatapathId, MatchIndex<Visit>> visits;
  private final long maxWeight;
  private final Visit root;
  private long weight;

  /** The tree enters its visits in the index of their switch. It is empty until it is grown. */
  FlowTree(
      SwitchPort port,
      Fabric fabric,
      Function<DatapathId, MatchIndex<Visit>> visits,
      long maxWeight) {
    this.fabric = fabric;
    this.visits = visits;
    this.maxWeight = maxWeight;
    root = visit(Ingress.at(port), null);
  }

  SwitchPort port() {
    return root.arrival.port();
  }

  void grow() {
    root.revise(Match.ALL);
  }

  /** Takes all its visits out of the indexes. */
  void fell() {
    cut(root);
  }

  private Visit visit(Ingress arrival, @Nullable Branch parent) {
    Visit visit = new Visit(arrival, parent);
    visits.apply(arrival.port().datapath()).add(visit);
    return visit;
  }

  /** Makes the tree right, from this visit on, for some packets that get there. */
  private void update(Visit visit, HeaderSpace packets) {
    Map<Rank, Branch> unused = new HashMap<>();
    visit.branches.overlapping(packets.match()).forEach(branch -> unused.put(branch.rank, branch));
    Consumer<Decision> follow =
        decision -> {
          for (Visit next : branchFor(decision, visit, unused.remove(decision.rank())).next) {
            update(next, decision.packets());
          }
        };
    if (!packets.isEmpty()) {
      Ingress arrival = visit.arrival;
      fabric.replica().decide(arrival.port(), arrival.rewrite(), visit.region(), packets, follow);
    }
    // A branch that reaches beyond these packets may still have others.
    unused.values().stream().filter(it -> packets.match().contains(it.match())).forEach(this::cut);
  }

  private Branch branchFor(Decision decision, Visit visit, @Nullable Branch former) {
    if (former != null && former.isFor(decision)) {
      return former;
    }
    if (former != null) {
      cut(former);
    }

    Branch branch = new Branch(visit, decision);
    visit.branches.add(branch);
    List<Visit> next = new ArrayList<>();
    for (CopyOutcome leg : fabric.follow(visit.arrival, branch.handling)) {
      branch.weight += leg.weight();
      if (leg instanceof Ingress arrival) {
        next.add(visit(arrival, branch));
      }
    }
    branch.next = List.copyOf(next);
    weight += branch.weight;
    if (weight > maxWeight) {
      throw new Overgrown();
    }
    return branch;
  }

  private void cut(Branch branch) {
    weight -= branch.weight;
    branch.visit.branches.remove(branch);
    branch.next.forEach(this::cut);
  }

  private void cut(Visit visit) {
    visit.cut = true;
    visits.apply(visit.arrival.port().datapath()).remove(visit);
    visit.branches.overlapping(Match.ALL).forEach(this::cut);
  }

  void forEachFlow(Consumer<Flow> listener) {
    list(root, HeaderSpace.ALL, listener);
  }

  private void list(Visit visit, HeaderSpace packets, Consumer<Flow> listener) {
    List<Branch> branches = visit.branches.overlapping(packets.match());
    branches.sort(Comparator.comparing(branch -> branch.rank));
    Function<Match, HeaderSpace> narrowing = packets.narrowing();
    for (Branch branch : branches) {
      HeaderSpace own = narrowing.apply(branch.match()).without(branch.rivals(branch.match()));
      if (own.isEmpty()) {
        continue;
      }
      Iterator<Visit> next = branch.next.iterator();
      for (CopyOutcome leg : fabric.follow(visit.arrival, branch.handling)) {
        if (leg instanceof TraceEnd end) {
          listener.accept(end.flowOf(own));
        } else {
          list(next.next(), own, listener);
        }
      }
    }
  }
}
