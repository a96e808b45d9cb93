package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.Hop;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;

/** Follows packets through the network, and keeps nothing. All its traces share one budget. */
public final class FlowTracer {
  /** Ends a trace early. */
  private static final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Stop() {
      super(null, null, false, false);
    }
  }

  /** Hears of packets that have crossed a link. */
  public interface Crossings {
    /**
     * Some packets come in at a port.
     *
     * @param appearance holds them as they look there
     * @param path how they got there
     */
    void arrived(SwitchPort port, Match appearance, List<Hop> path);
  }

  private final Fabric fabric;
  private @Nullable Crossings crossings;
  private final @Nullable LoopFree loopFree;
  private long steps;
  private long loops;

  /** A flood in a mesh takes more ways than can be counted, so the steps need a limit. */
  public FlowTracer(Fabric fabric, long maxSteps) {
    this(fabric, maxSteps, null);
  }

  /** Given a record of what cannot loop, it adds to that, and hands over only flows that do. */
  public FlowTracer(Fabric fabric, long maxSteps, @Nullable LoopFree loopFree) {
    this.fabric = fabric;
    this.loopFree = loopFree;
    steps = maxSteps;
  }

  /** Whether some trace was cut short by the budget. */
  public boolean isExhausted() {
    return steps < 0;
  }

  /** Hands over the flows of packets from a port, for as long as the listener returns true. */
  public void trace(SwitchPort port, HeaderSpace packets, Predicate<Flow> listener) {
    try {
      follow(Ingress.at(port), packets, listener);
    } catch (Stop stop) {
      // The listener has had enough, or isExhausted() tells.
    }
  }

  /** Has every later trace tell of the links that it crosses. */
  public void reportTo(Crossings listener) {
    crossings = listener;
  }

  /** The flows of packets from a port. */
  public List<Flow> flows(SwitchPort port, HeaderSpace packets) {
    List<Flow> flows = new ArrayList<>();
    trace(port, packets, flows::add);
    return flows;
  }

  private void follow(Ingress arrival, HeaderSpace packets, Predicate<Flow> listener) {
    if (loopFree != null && loopFree.covers(arrival, packets)) {
      return;
    }
    long loopsBefore = loops;
    fabric
        .replica()
        .decide(
            arrival.port(),
            arrival.rewrite(),
            packets.match(),
            packets,
            decision -> {
              for (CopyOutcome leg : fabric.follow(arrival, decision.handling())) {
                take(leg, decision.packets(), listener);
              }
            });
    if (loopFree != null && loops == loopsBefore) {
      loopFree.add(arrival, packets);
    }
  }

  private void take(CopyOutcome leg, HeaderSpace packets, Predicate<Flow> listener) {
    steps -= leg.weight();
    if (isExhausted()) {
      throw new Stop();
    }
    if (leg instanceof TraceEnd end) {
      boolean looping = end.fate() == Fate.LOOPING;
      loops += looping ? 1 : 0;
      if ((looping || loopFree == null) && !listener.test(end.flowOf(packets))) {
        throw new Stop();
      }
    } else {
      Ingress next = (Ingress) leg;
      if (crossings != null) {
        crossings.arrived(next.port(), next.appearanceOf(packets.match()), next.path());
      }
      follow(next, packets, listener);
    }
  }
}
