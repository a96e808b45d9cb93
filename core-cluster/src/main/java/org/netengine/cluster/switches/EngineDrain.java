package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.cluster.zookeeper.EngineRecord;
import org.netengine.netip.DatapathId;

/**
 * Moves every switch off this engine, one after another, each to the engine with the fewest that
 * takes it.
 */
final class EngineDrain {
  /**
   * Time for the modules that this engine ran for the cluster to stop here, and start on another.
   */
  private static final Duration BEFORE_TRYING_AGAIN = Duration.ofSeconds(1);

  private static final int ROUNDS = 3;

  private final SwitchAttachments attachments;
  private final JoinedCluster cluster;
  private final SwitchMigrator mover;
  private final Supplier<List<String>> forwardedBackends;
  private final List<ClusterControl.Migration> moved = new ArrayList<>();
  private final Map<DatapathId, String> problems = new TreeMap<>();

  /** The engines that lack a backend in this round. Each switch would wait for it in vain. */
  private final Set<EngineId> lacking = new LinkedHashSet<>();

  private final CompletableFuture<ClusterControl.Drain> result = new CompletableFuture<>();
  private int round = 1;

  EngineDrain(
      SwitchAttachments attachments,
      SwitchMigrator mover,
      Supplier<List<String>> forwardedBackends) {
    this.attachments = attachments;
    this.mover = mover;
    this.forwardedBackends = forwardedBackends;
    cluster = attachments.around().cluster();
  }

  CompletableFuture<ClusterControl.Drain> start() {
    next();
    return result;
  }

  private void next() {
    Optional<DatapathId> datapath =
        attachments.owned().stream()
            .map(SwitchAttachment::id)
            .filter(it -> !problems.containsKey(it))
            .findFirst();
    if (datapath.isPresent()) {
      attempt(datapath.get(), targets(), "switch " + datapath.get() + " stays: " + whyNoTarget());
    } else if ((!problems.isEmpty() || !forwardedBackends.get().isEmpty()) && round++ < ROUNDS) {
      problems.clear();
      lacking.clear();
      attachments.around().loop().schedule(BEFORE_TRYING_AGAIN, this::next);
    } else {
      result.complete(
          new ClusterControl.Drain(
              List.copyOf(moved), List.copyOf(problems.values()), forwardedBackends.get()));
    }
  }

  private String whyNoTarget() {
    return lacking.isEmpty()
        ? "no other engine takes switches"
        : "the engines " + lacking + " do not have the same backends as this one";
  }

  private List<EngineId> targets() {
    Map<EngineId, Long> counts =
        cluster.masterships().all().values().stream()
            .flatMap(mastership -> mastership.owner().stream())
            .collect(Collectors.groupingBy(owner -> owner, Collectors.counting()));
    return cluster.membership().engineRecords().stream()
        .filter(
            engineRecord ->
                !engineRecord.draining() && !cluster.membership().holds(engineRecord.id()))
        .map(EngineRecord::id)
        .filter(engine -> !lacking.contains(engine))
        .sorted(Comparator.comparing(engine -> counts.getOrDefault(engine, 0L)))
        .toList();
  }

  private void attempt(DatapathId datapath, List<EngineId> targets, String lastProblem) {
    if (targets.isEmpty()) {
      problems.put(datapath, lastProblem);
      cluster.inbox().execute(this::next);
      return;
    }
    cluster
        .inbox()
        .when(
            mover.move(datapath, targets.get(0)),
            migration -> {
              moved.add(migration);
              next();
            },
            failure -> {
              if (failure instanceof BackendsDiffer) {
                lacking.add(targets.get(0));
              }
              attempt(
                  datapath,
                  targets.subList(1, targets.size()),
                  String.valueOf(failure.getMessage()));
            });
  }
}
