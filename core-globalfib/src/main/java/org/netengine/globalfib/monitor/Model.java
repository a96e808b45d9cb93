package org.netengine.globalfib.monitor;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.forwarding.Guard;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.network.Incidents;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.FlowForest;
import org.netengine.globalfib.verify.Audit;
import org.netengine.globalfib.verify.Gate;
import org.netengine.globalfib.verify.Invariants;

/**
 * The flows and the findings of one network. Each method takes the lock for short steps only, as
 * the event loop needs it to enforce the invariants.
 */
public final class Model {
  private final Lock lock = new ReentrantLock(true);
  private final Replica replica;
  private final Fabric fabric;
  private final FlowForest forest;
  private final Incidents incidents;
  private Audit audit;

  /** It keeps flows with this many hops in all, and traces the others when they are wanted. */
  public Model(Replica replica, Supplier<Topology> topology, Incidents incidents, long maxHops) {
    this.replica = replica;
    this.incidents = incidents;
    fabric = new Fabric(replica, topology);
    forest = new FlowForest(fabric, maxHops);
    audit = new Audit(fabric, Invariants.DEFAULT, this::report);
  }

  private void report(String violation) {
    incidents.report("invariant_broken", () -> violation);
  }

  /** Audits these invariants from now on, and returns the guard for the replica if they ask. */
  public Optional<Guard> adopt(Invariants invariants) {
    return locked(
        () -> {
          audit.close();
          audit = new Audit(fabric, invariants, this::report);
          Gate gate = new Gate(fabric, invariants);
          return invariants.enforced()
              ? Optional.of(proposal -> judge(proposal, gate))
              : Optional.empty();
        });
  }

  private Optional<String> judge(Guard.Proposal proposal, Gate gate) {
    replica.fetch();
    Optional<String> objection = whenSettled(() -> false, () -> gate.objectTo(proposal));
    objection.ifPresent(
        it -> incidents.report("invariant_enforced", () -> "refused a command: " + it));
    return objection;
  }

  /** Checks a few of the fetched changes against the invariants; false if none was left. */
  public boolean check() {
    return locked(() -> fabric.advance() || audit.step());
  }

  /** Brings a few flows in line with the fetched changes; false if none was left. */
  public boolean trace() {
    return locked(() -> fabric.advance() || forest.step());
  }

  /** How the invariants in force stand. */
  public List<Finding> findings() {
    return whenSettled(() -> audit.step(), () -> audit.findings());
  }

  /** How some others stand. */
  public List<Finding> findings(Invariants invariants) {
    try (Audit once = locked(() -> new Audit(fabric, invariants, violation -> {}))) {
      return whenSettled(once::step, once::findings);
    }
  }

  public FlowDatabase.Listing flows(Predicate<Flow> wanted, int limit) {
    List<Flow> flows = new ArrayList<>();
    List<SwitchPort> cutShort = new ArrayList<>();
    long[] total = {0};
    Consumer<Flow> take =
        flow -> {
          if (wanted.test(flow) && ++total[0] <= limit) {
            flows.add(flow);
          }
        };
    for (SwitchPort port : whenSettled(forest::step, fabric::edgePorts)) {
      if (!whenSettled(forest::step, () -> forest.forEachFlow(port, take))) {
        cutShort.add(port);
      }
    }
    return new FlowDatabase.Listing(flows, total[0], cutShort);
  }

  /** Takes steps until none is left, and reads the result before anything changes again. */
  private <T> T whenSettled(BooleanSupplier step, Supplier<T> result) {
    Optional<T> read = Optional.empty();
    while (read.isEmpty()) {
      read =
          locked(
              () ->
                  fabric.advance() || step.getAsBoolean()
                      ? Optional.empty()
                      : Optional.of(result.get()));
    }
    return read.get();
  }

  private <T> T locked(Supplier<T> work) {
    lock.lock();
    try {
      return work.get();
    } finally {
      lock.unlock();
    }
  }
}
