package org.netengine.globalfib.paths;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.TopologyService;
import org.netengine.globalfib.paths.install.PathModule;
import org.netengine.globalfib.paths.install.RouteInstaller;
import org.netengine.globalfib.paths.plan.ClassRoute;
import org.netengine.globalfib.paths.plan.Planner;
import org.netengine.netip.DatapathId;

/**
 * Keeps the switches in step with the rules and the topology, on the {@link RouteWorker}'s thread.
 */
final class RouteKeeper {
  /** Each attempt goes round one more switch that has refused or fallen silent. */
  private static final int ATTEMPTS = 8;

  private static final Duration BEFORE_RETRYING = Duration.ofSeconds(10);

  private final Planner planner = new Planner();
  private final TopologyService topology;
  private final TableSpace space;
  private final Consumer<Duration> wake;
  private final RouteInstaller installer;
  private long forgivenAt = System.nanoTime();
  private boolean hasModule;

  RouteKeeper(TopologyService topology, TableSpace space, Consumer<Duration> wake) {
    this.topology = topology;
    this.space = space;
    this.wake = wake;
    installer = new RouteInstaller(wake);
  }

  /**
   * Follows a change to the rules of some inputs.
   *
   * @return the input that would have more pieces than the limit. Then nothing has changed
   */
  Optional<SwitchPort> change(Stream<SwitchPort> inputs, List<EndToEndRule> rules, long limit) {
    return change(inputs, rules, limit, () -> {});
  }

  /** Runs {@code beforehand} if the change is within the limit. If that throws, nothing changes. */
  Optional<SwitchPort> change(
      Stream<SwitchPort> inputs, List<EndToEndRule> rules, long limit, Runnable beforehand) {
    Map<SwitchPort, List<EndToEndRule>> byInput = new HashMap<>();
    inputs.forEach(input -> byInput.put(input, new ArrayList<>()));
    for (EndToEndRule rule : rules) {
      rule.inputs().stream()
          .flatMap(input -> Stream.ofNullable(byInput.get(input)))
          .forEach(it -> it.add(rule));
    }
    return planner.change(byInput, limit, beforehand);
  }

  void update(Optional<PathModule> module) {
    hasModule = module.isPresent();
    if (System.nanoTime() - forgivenAt >= BEFORE_RETRYING.toNanos()) {
      forgivenAt = System.nanoTime();
      planner.forgive();
    }
    boolean done = false;
    for (int attempt = 0; attempt < ATTEMPTS && !done; attempt++) {
      planner.plan(topology.current(), installer.switchesOf(module));
      done = installer.install(planner.tracks()) && !placeCounters();
    }
    if (!done || (hasModule && !planner.tracks().stream().allMatch(ClassRoute::reachesAll))) {
      wake.accept(BEFORE_RETRYING);
    }
  }

  /** Chooses for each counted track that lacks one the switch with the most free table space. */
  private boolean placeCounters() {
    List<ClassRoute> unplaced =
        planner.tracks().stream()
            .filter(
                it ->
                    it.route().isPresent()
                        && !it.piece().counted().isEmpty()
                        && it.counter().isEmpty())
            .toList();
    if (unplaced.isEmpty()) {
      return false;
    }
    Map<DatapathId, Long> free =
        space.free(unplaced.stream().flatMap(RouteKeeper::trunk).collect(Collectors.toSet()));
    for (ClassRoute track : unplaced) {
      DatapathId roomiest =
          trunk(track).max(Comparator.comparing(it -> free.getOrDefault(it, 0L))).orElseThrow();
      track.countAt(roomiest);
      free.merge(roomiest, -1L, Long::sum);
    }
    return true;
  }

  private static Stream<DatapathId> trunk(ClassRoute track) {
    return track.route().orElseThrow().trunk().stream().map(hop -> hop.in().datapath());
  }

  RouteInstaller installer() {
    return installer;
  }

  RuleStatus statusOf(EndToEndRule rule) {
    List<ClassRoute> tracks = planner.tracksOf(rule);
    return new RuleStatus(
        rule,
        stateOf(tracks),
        hasModule
            ? tracks.stream().flatMap(track -> track.problems().stream()).distinct().toList()
            : List.of(
                "the composition has no module with loaderIdentification=\""
                    + EndToEndRules.LOADER
                    + "\""),
        tracks.stream()
            .flatMap(it -> it.route().stream())
            .flatMap(it -> it.paths().stream())
            .distinct()
            .toList(),
        planner.winnersOver(rule),
        tracks.stream()
            .flatMap(track -> track.piece().rules().stream())
            .map(EndToEndRule::name)
            .filter(name -> !name.equals(rule.name()))
            .distinct()
            .toList(),
        rule.metadata().counted() ? Optional.of(installer.countOf(rule.name())) : Optional.empty());
  }

  private RuleStatus.State stateOf(List<ClassRoute> tracks) {
    if (!hasModule) {
      return RuleStatus.State.WAITING;
    } else if (tracks.isEmpty()) {
      return RuleStatus.State.OVERRIDDEN;
    } else if (tracks.stream().allMatch(ClassRoute::reachesAll)) {
      return RuleStatus.State.INSTALLED;
    }
    return tracks.stream().anyMatch(it -> it.route().isPresent())
        ? RuleStatus.State.PARTIAL
        : RuleStatus.State.BLOCKED;
  }
}
