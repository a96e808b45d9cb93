package org.netengine.globalfib.monitor;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.forwarding.Emission;
import org.netengine.api.forwarding.Guard;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.network.Incidents;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Copy;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.FlowForest;
import org.netengine.globalfib.topology.ProbedPorts;
import org.netengine.globalfib.verify.CommandGate;
import org.netengine.globalfib.verify.IncrementalVerifier;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.globalfib.verify.Leaks;
import org.netengine.globalfib.verify.PacketGate;
import org.netengine.netip.DatapathId;

/**
 * The flows and the findings of one network. Each method takes the lock for short steps only, as
 * the event loop needs it to enforce the invariants.
 */
public final class NetworkModel {
  static final String ENFORCED = "invariant_enforced";

  private final Lock lock = new ReentrantLock(true);
  private final Replica replica;
  private final Fabric fabric;
  private final FlowForest forest;
  private final Incidents incidents;
  private final Supplier<Topology> topology;
  private IncrementalVerifier audit;
  private volatile @Nullable Enforcer enforcer;

  /** It keeps flows with this many hops in all, and traces the others when they are wanted. */
  public NetworkModel(
      Replica replica, Supplier<Topology> topology, Incidents incidents, long maxHops) {
    this.replica = replica;
    this.incidents = incidents;
    this.topology = topology;
    fabric = new Fabric(replica, topology);
    forest = new FlowForest(fabric, maxHops);
    audit = new IncrementalVerifier(fabric, Invariants.DEFAULT, this::report);
  }

  private void report(String violation) {
    incidents.report("invariant_broken", () -> violation);
  }

  /** Audits these invariants from now on, and returns the guard for the replica if they ask. */
  public Optional<Guard> adopt(Invariants invariants) {
    return adopt(invariants, ProbedPorts.ALL, System::nanoTime);
  }

  /** Likewise, where the topology may lack the links of some ports. */
  public Optional<Guard> adopt(Invariants invariants, ProbedPorts probed, LongSupplier clock) {
    return locked(
        () -> {
          audit.close();
          Optional.ofNullable(enforcer).ifPresent(Enforcer::close);
          audit = new IncrementalVerifier(fabric, invariants, this::report);
          enforcer = invariants.enforced() ? new Enforcer(invariants, probed, clock) : null;
          return Optional.ofNullable(enforcer);
        });
  }

  /** Gives the gates the present state of the rules, and reports what they stop. */
  private final class Enforcer implements Guard, Registration {
    private final ProbedPorts probed;
    private final PacketGate packets;
    private final CommandGate rules;
    private final Leaks leaks = new Leaks(fabric, audit, leaks());

    Enforcer(Invariants invariants, ProbedPorts probed, LongSupplier clock) {
      this.probed = probed;
      packets = new PacketGate(fabric, invariants, probed, clock);
      rules = new CommandGate(fabric, invariants, packets);
    }

    private <T> T onPresentRules(Supplier<T> work) {
      replica.fetch();
      return whenSettled(() -> false, work);
    }

    @Override
    public Optional<String> objectTo(Proposal proposal) {
      Optional<String> objection = onPresentRules(() -> rules.objectTo(proposal));
      objection.ifPresent(it -> incidents.report(ENFORCED, () -> "refused a command: " + it));
      return objection;
    }

    @Override
    public boolean screensPackets() {
      return packets.isNeeded();
    }

    @Override
    public List<Copy> admit(Emission emission) {
      Topology now = topology.get();
      Supplier<List<Copy>> judge =
          () -> packets.admit(emission, now, detail -> incidents.report(ENFORCED, detail));
      return PacketGate.needsRules(emission, now) ? onPresentRules(judge) : judge.get();
    }

    @Override
    public boolean knowsLinksOf(DatapathId datapath) {
      return probed.includesAllOf(datapath);
    }

    @Override
    public boolean knowsLinkOf(SwitchPort port) {
      return probed.includes(port);
    }

    @Override
    public void close() {
      packets.close();
      leaks.close();
    }
  }

  /** Checks a few of the fetched changes against the invariants; false if none was left. */
  public boolean check() {
    return locked(
        () -> fabric.advance() || audit.step() || (enforcer != null && enforcer.leaks.step()));
  }

  /** The packets that the rules take where an enforced invariant forbids, as last checked. */
  public Set<Leaks.Leak> leaks() {
    Enforcer current = enforcer;
    return current == null ? Set.of() : current.leaks.latest();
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
    try (IncrementalVerifier once =
        locked(() -> new IncrementalVerifier(fabric, invariants, violation -> {}))) {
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
