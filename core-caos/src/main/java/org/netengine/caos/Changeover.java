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
import org.netengine.caos.datapath.Introductions;
import org.netengine.caos.module.Cast;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.caos.store.History;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which specification is in force, which waits for its modules, and the step from one to the other.
 */
public final class Changeover implements Introductions.Host {
  private static final Logger LOG = LoggerFactory.getLogger(Changeover.class);

  private final Roster roster;
  private final Collection<Datapath> datapaths;
  private final Supervision supervision;
  private final Consumer<History> histories;
  private @Nullable Specification previous;
  private @Nullable Specification active;
  private @Nullable Cast waiting;

  Changeover(
      Roster roster,
      Collection<Datapath> datapaths,
      Supervision supervision,
      Consumer<History> histories) {
    this.histories = histories;
    this.roster = roster;
    this.datapaths = datapaths;
    this.supervision = supervision;
  }

  void restore(History history) {
    active = history.previous().orElse(null);
    history.active().ifPresent(specification -> takeOver(new Cast(specification, active)));
    history.waiting().ifPresent(this::load);
  }

  public Preview preview(Specification specification) {
    Cast next = new Cast(specification, active);
    return Previews.of(next, missing(next), roster, datapaths);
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
    waiting = new Cast(specification, active);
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
    Cast next = waiting;
    if (next != null && (active == null || missing(next).isEmpty())) {
      takeOver(next);
    }
  }

  private void takeOver(Cast next) {
    List<Member> known = roster.members().stream().filter(it -> !roster.isStranger(it)).toList();
    waiting = null;
    previous = active;
    active = next.specification();
    roster.adopt(next);
    known.stream().filter(roster::isStranger).forEach(roster::dismiss);
    LOG.info("The composition from {} is in force", next.specification().source());
    publish();
  }

  private void publish() {
    histories.accept(
        new History(
            Optional.ofNullable(previous),
            Optional.ofNullable(active),
            Optional.ofNullable(waiting).map(Cast::specification)));
    Map<String, ModuleSpec> modules = new LinkedHashMap<>();
    Stream.concat(Stream.of(roster.cast()), Stream.ofNullable(waiting))
        .flatMap(cast -> cast.specification().modules().stream())
        .forEach(
            module ->
                modules.merge(
                    module.name(),
                    module,
                    (running, next) -> running.loader().isPresent() ? running : next));
    supervision.want(List.copyOf(modules.values()));
  }

  private List<String> missing(Cast cast) {
    return cast.called().stream().filter(name -> !isReady(name, cast)).toList();
  }

  /** A proactive module is ready once it has put its first rules on the switches that it knows. */
  private boolean isReady(String name, Cast cast) {
    Member member = roster.find(name);
    if (member == null || !member.isAlive()) {
      return false;
    }
    return !cast.declaration(name).proactive()
        || datapaths.stream()
            .map(datapath -> datapath.tables(member).introduction())
            .allMatch(it -> it.isComplete() || !it.isMadeTo(member.link()));
  }

  public CompositionStatus status() {
    Map<String, CompositionStatus.Role> roles = new LinkedHashMap<>();
    Cast cast = roster.cast();
    cast.specification()
        .modules()
        .forEach(it -> roles.put(it.name(), role(roster.member(it.name()))));
    return new CompositionStatus(
        Optional.ofNullable(active),
        Optional.ofNullable(waiting).map(Cast::specification),
        missing(waiting == null ? cast : waiting),
        Collections.unmodifiableMap(roles));
  }

  private CompositionStatus.Role role(Member member) {
    return switch (member.health()) {
      case ABSENT -> CompositionStatus.Role.ABSENT;
      case FAILED -> CompositionStatus.Role.FAILED;
      case ALIVE ->
          roster.holdsAPlace(member)
              ? CompositionStatus.Role.ACTIVE
              : CompositionStatus.Role.STANDBY;
    };
  }

  @Override
  public boolean isProactive(Member member) {
    return member.spec().proactive()
        || (waiting != null && waiting.declaration(member.name()).proactive());
  }

  @Override
  public void settled() {
    takeOverIfReady();
  }
}
