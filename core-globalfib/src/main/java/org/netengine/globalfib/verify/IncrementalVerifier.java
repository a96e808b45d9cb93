package org.netengine.globalfib.verify;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.flows.Finding;
import org.netengine.api.forwarding.Change;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.match.Match;
import org.netengine.globalfib.flows.Fabric;
import org.netengine.globalfib.flows.PendingChanges;
import org.netengine.netip.DatapathId;

/** Follows the changes of a network, and knows how each invariant stands. */
public final class IncrementalVerifier implements Registration {
  private final Fabric fabric;
  private final Invariants invariants;
  private final Consumer<String> reports;
  private final Registration listening;
  private final PendingChanges changes = new PendingChanges();

  /** The changed packets as they may have entered, which is the same for every switch. */
  private final PendingChanges origins = new PendingChanges();

  private List<ViolationTracker> watches = List.of();
  private @Nullable Topology lookedUpIn;
  private boolean reviewDue;

  /** {@code reports} hears of each certain violation when it is found. */
  public IncrementalVerifier(Fabric fabric, Invariants invariants, Consumer<String> reports) {
    this.fabric = fabric;
    this.invariants = invariants;
    this.reports = reports;
    listening =
        fabric.listen(
            change -> {
              changes.add(change);
              reviewDue = true;
            });
  }

  /**
   * Does a little of what the changes call for.
   *
   * @return false if the findings are up to date
   */
  public boolean step() {
    if (!fabric.topology().equals(lookedUpIn)) {
      lookUpPlaces();
    } else if (reviewDue) {
      reviewDue = false;
      watches.forEach(ViolationTracker::review);
    } else if (watches.stream().noneMatch(ViolationTracker::step)) {
      return scheduleNext();
    }
    return true;
  }

  private void lookUpPlaces() {
    Topology topology = fabric.topology();
    lookedUpIn = topology;
    Map<Check, ViolationTracker> former = new HashMap<>();
    watches.forEach(watch -> former.put(watch.check(), watch));
    watches =
        invariants.all().stream()
            .map(invariant -> former.computeIfAbsent(Check.of(invariant, topology), this::watch))
            .toList();
  }

  private ViolationTracker watch(Check check) {
    return new ViolationTracker(
        check,
        fabric,
        violation -> {
          if (violation.certain()) {
            reports.accept(ViolationText.describe(check, violation.flow(), fabric.topology()));
          }
        });
  }

  private boolean scheduleNext() {
    if (!changes.isEmpty()) {
      Change change = changes.remove();
      watching(true).forEach(it -> it.schedule(Scope.ofLoops(it.check(), change, fabric)));
      if (watching(false).findAny().isPresent()) {
        origins.add(new Change(DatapathId.NONE, fabric.origins(change.packets())));
      }
    } else if (!origins.isEmpty()) {
      Match packets = origins.remove().packets();
      List<SwitchPort> ports = fabric.edgePorts();
      watching(false).forEach(it -> it.schedule(Scope.atEdge(it.check(), packets, ports)));
    } else {
      return false;
    }
    return true;
  }

  private Stream<ViolationTracker> watching(boolean loops) {
    return watches.stream().filter(watch -> watch.check().seeksLoops() == loops);
  }

  /** The checks that some flow fails or may fail. The findings must be up to date. */
  List<Check> inDoubt() {
    return watches.stream()
        .filter(ViolationTracker::isInDoubt)
        .map(ViolationTracker::check)
        .toList();
  }

  /** In the order of the file. They must be up to date. */
  public List<Finding> findings() {
    return watches.stream().map(ViolationTracker::finding).toList();
  }

  @Override
  public void close() {
    listening.close();
  }
}
