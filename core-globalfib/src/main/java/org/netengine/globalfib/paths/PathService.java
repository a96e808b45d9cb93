package org.netengine.globalfib.paths;

import com.google.common.collect.Sets;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.network.Network;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.state.StateStore;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.api.topology.TopologyService;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.globalfib.paths.install.PathModule;
import org.netengine.netip.CoreAddress;

/** The {@link EndToEndRules}. They reach the switches through the module that was started last. */
public final class PathService implements EndToEndRules, Registration {
  /** On the pieces into which the rules of one input cut each other. */
  private static final int MAX_PIECES = 2048;

  private final TopologyService topology;
  private final RuleStore ruleStore;
  private final RouteWorker worker = new RouteWorker(this::update);
  private final RouteKeeper routes;
  private final Deque<PathModule> modules = new ConcurrentLinkedDeque<>();
  private final Registration watching;
  private Topology wiring = Topology.EMPTY;

  public PathService(
      Network network, RequestRouter router, StateStore store, TopologyService topology)
      throws IOException {
    this.topology = topology;
    ruleStore = new RuleStore(store);
    routes = new RouteKeeper(topology, new TableSpace(network, router), worker::wake);
    routes.change(
        ruleStore.all().stream().flatMap(rule -> rule.inputs().stream()),
        ruleStore.all(),
        Long.MAX_VALUE);
    watching = topology.watch(this::topologyChanged);
  }

  private void topologyChanged(Topology latest) {
    if (!modules.isEmpty() && !latest.isWiredAs(wiring)) {
      worker.wake(Duration.ZERO);
    }
    wiring = latest;
  }

  /** Starts a module for the rules, until it is closed. */
  Registration attach(CoreAddress core, String name) {
    PathModule module = new PathModule(core, name, () -> worker.wake(Duration.ZERO));
    modules.push(module);
    worker.wake(Duration.ZERO);
    return () -> {
      if (modules.remove(module)) {
        module.close();
        worker.wake(Duration.ZERO);
      }
    };
  }

  private void update() {
    routes.update(Optional.ofNullable(modules.peek()));
  }

  @Override
  public synchronized RuleStatus add(EndToEndRule rule) throws RuleException {
    EndToEndRule old = ruleStore.named(rule.name()).orElse(null);
    if (old != null && !old.metadata().owner().equals(rule.metadata().owner())) {
      throw new RuleException("the rule '" + old.name() + "' belongs to " + old.metadata().owner());
    }
    List<EndToEndRule> rules = new ArrayList<>(ruleStore.all());
    int age = old == null ? rules.size() : rules.indexOf(old);
    rules.remove(old);
    RuleAdmission.check(rule, rules, topology.current());
    rules.add(age, rule);
    Stream<SwitchPort> inputs =
        Stream.concat(Stream.ofNullable(old), Stream.of(rule)).flatMap(it -> it.inputs().stream());
    SwitchPort crowded =
        worker
            .call(() -> routes.change(inputs, rules, MAX_PIECES, () -> ruleStore.commit(rule)))
            .orElse(null);
    if (crowded != null) {
      throw new RuleException(
          "the rules from %s and their overlaps would be over the limit of %d"
              .formatted(topology.current().name(crowded), MAX_PIECES));
    }
    return worker.call(
        () -> {
          update();
          return routes.statusOf(rule);
        });
  }

  @Override
  public synchronized boolean remove(String name) {
    EndToEndRule old = ruleStore.named(name).orElse(null);
    if (old == null) {
      return false;
    }
    ruleStore.commitRemoval(name);
    List<EndToEndRule> rules = ruleStore.all();
    worker.call(
        () -> {
          routes.change(old.inputs().stream(), rules, Long.MAX_VALUE);
          update();
          routes.installer().forgetCount(name);
          return true;
        });
    return true;
  }

  synchronized boolean isEmpty() {
    return ruleStore.all().isEmpty();
  }

  /** Every rule, oldest first, for another engine. */
  synchronized byte[] encodeAll() {
    Writer out = new Writer();
    return out.list(ruleStore.all(), rule -> out.block(RuleStore.encode(rule))).toBytes();
  }

  /** Takes another engine's rules in place of these. */
  synchronized void replaceAll(byte[] encoded) {
    List<EndToEndRule> rules = Reader.of(encoded).list(in -> RuleStore.decodeShared(in.block()));
    Set<EndToEndRule> changed =
        Set.copyOf(Sets.symmetricDifference(Set.copyOf(ruleStore.all()), Set.copyOf(rules)));
    Set<String> names = rules.stream().map(EndToEndRule::name).collect(Collectors.toSet());
    List<String> gone =
        ruleStore.all().stream()
            .map(EndToEndRule::name)
            .filter(name -> !names.contains(name))
            .toList();
    ruleStore.replaceAll(rules);
    worker.call(
        () -> {
          routes.change(
              changed.stream().flatMap(rule -> rule.inputs().stream()), rules, Long.MAX_VALUE);
          update();
          gone.forEach(routes.installer()::forgetCount);
          return true;
        });
  }

  @Override
  public List<RuleStatus> list() {
    return list("");
  }

  /** With an empty name, all. */
  synchronized List<RuleStatus> list(String name) {
    List<EndToEndRule> rules =
        name.isEmpty() ? ruleStore.all() : ruleStore.named(name).stream().toList();
    return worker.call(
        () -> {
          routes.installer().readCounters();
          return rules.stream().map(routes::statusOf).toList();
        });
  }

  /** The rules stay in the switches. */
  @Override
  public void close() {
    watching.close();
    worker.close();
    modules.forEach(PathModule::close);
    modules.clear();
    ruleStore.close();
  }
}
