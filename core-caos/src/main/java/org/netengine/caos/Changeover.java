package org.netengine.caos;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.Preview;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Specification;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.SwitchHandshakes;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.store.History;
import org.netengine.composition.spec.ActiveSpecification;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which specification is in force, which waits for its modules, and the step from one to the other.
 */
public final class Changeover implements SwitchHandshakes.Host {
  private static final Logger LOG = LoggerFactory.getLogger(Changeover.class);

  private final ModuleRegistry registry;
  private final Collection<Datapath> datapaths;
  private final Supervision supervision;
  private final Consumer<History> histories;
  private @Nullable Specification previous;
  private @Nullable Specification active;
  private @Nullable ActiveSpecification waiting;

  Changeover(
      ModuleRegistry registry,
      Collection<Datapath> datapaths,
      Supervision supervision,
      Consumer<History> histories) {
    this.histories = histories;
    this.registry = registry;
    this.datapaths = datapaths;
    this.supervision = supervision;
  }

  void restore(History history) {
    active = history.previous().orElse(null);
    history
        .active()
        .ifPresent(specification -> takeOver(new ActiveSpecification(specification, active)));
    history.waiting().ifPresent(this::load);
  }

  public Preview preview(Specification specification) {
    ActiveSpecification next = new ActiveSpecification(specification, active);
    return Previews.of(next, missing(next), registry, datapaths);
  }

  /** Withdraws the specification that waits, or else loads the previous one, if there is one. */
  public Optional<CompositionStatus> rollBack() {
    if (waiting == null) {
      return Optional.ofNullable(previous).map(this::load);
    }
    LOG.info("The composition from {} no longer waits", waiting.specification().source());
    waiting = null;
    publish();
    return Optional.of(status());
  }

  /** Rolls back to what was promised, even if another engine's change has come in between. */
  public CompositionStatus rollBackTo(Specification earlier) {
    return earlier.equals(waiting == null ? previous : active)
        ? rollBack().orElseThrow()
        : follow(earlier);
  }

  /**
   * Does what another engine has done: it loads a specification, or goes back to the active one.
   */
  public CompositionStatus follow(Specification specification) {
    if (active == null || !active.xml().equals(specification.xml())) {
      return load(specification);
    }
    return waiting == null ? status() : rollBack().orElseThrow();
  }

  /** The first specification takes over at once, and a later one when its modules are ready. */
  public CompositionStatus load(Specification specification) {
    waiting = new ActiveSpecification(specification, active);
    takeOverIfReady();
    if (waiting != null) {
      LOG.info(
          "The composition from {} waits for {}",
          specification.source(),
          String.join(", ", missing(waiting)));
      publish();
    }
    return status();
  }

  void takeOverIfReady() {
    ActiveSpecification next = waiting;
    if (next != null && (active == null || missing(next).isEmpty())) {
      takeOver(next);
    }
  }

  private void takeOver(ActiveSpecification next) {
    List<ModuleState> known =
        registry.members().stream().filter(it -> !registry.isStranger(it)).toList();
    waiting = null;
    previous = active;
    active = next.specification();
    registry.adopt(next);
    known.stream().filter(registry::isStranger).forEach(registry::dismiss);
    LOG.info("The composition from {} is in force", next.specification().source());
    publish();
  }

  private void publish() {
    histories.accept(
        new History(
            Optional.ofNullable(previous),
            Optional.ofNullable(active),
            Optional.ofNullable(waiting).map(ActiveSpecification::specification)));
    Map<String, ModuleSpec> modules = new LinkedHashMap<>();
    Stream.concat(Stream.of(registry.activeSpec()), Stream.ofNullable(waiting))
        .flatMap(activeSpec -> activeSpec.specification().modules().stream())
        .forEach(
            module ->
                modules.merge(
                    module.name(),
                    module,
                    (running, next) -> running.loader().isPresent() ? running : next));
    supervision.want(List.copyOf(modules.values()));
  }

  private List<String> missing(ActiveSpecification activeSpec) {
    return activeSpec.called().stream().filter(name -> !isReady(name, activeSpec)).toList();
  }

  /** A proactive module is ready once it has put its first rules on the switches that it knows. */
  private boolean isReady(String name, ActiveSpecification activeSpec) {
    ModuleState member = registry.find(name);
    if (member == null || !member.isAlive()) {
      return false;
    }
    return !activeSpec.declaration(name).proactive()
        || datapaths.stream()
            .map(datapath -> datapath.tables(member).handshake())
            .allMatch(it -> it.isComplete() || !it.isMadeTo(member.link()));
  }

  public CompositionStatus status() {
    Map<String, CompositionStatus.Role> roles = new LinkedHashMap<>();
    ActiveSpecification activeSpec = registry.activeSpec();
    activeSpec
        .specification()
        .modules()
        .forEach(it -> roles.put(it.name(), role(registry.member(it.name()))));
    return new CompositionStatus(
        Optional.ofNullable(active),
        Optional.ofNullable(waiting).map(ActiveSpecification::specification),
        missing(waiting == null ? activeSpec : waiting),
        Collections.unmodifiableMap(roles));
  }

  private CompositionStatus.Role role(ModuleState member) {
    return switch (member.health()) {
      case ABSENT -> CompositionStatus.Role.ABSENT;
      case FAILED -> CompositionStatus.Role.FAILED;
      case ALIVE ->
          registry.holdsAPlace(member)
              ? CompositionStatus.Role.ACTIVE
              : CompositionStatus.Role.STANDBY;
    };
  }

  @Override
  public boolean isProactive(ModuleState member) {
    return member.spec().proactive()
        || (waiting != null && waiting.declaration(member.name()).proactive());
  }

  @Override
  public void settled() {
    takeOverIfReady();
  }
}
