package org.netengine.caos.module;

import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Activity;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.spec.Liveliness;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;
import org.netengine.flow.openflow.Version;

/** A module as the composition knows it: by name, across all its connections. */
public final class ModuleState {
  /** Whether a module can be asked. */
  public enum Health {
    /** It has not connected yet. */
    ABSENT,
    ALIVE,
    FAILED
  }

  private final String name;
  private final List<String> asList;
  private final AnswerTimes answerTimes = new AnswerTimes();
  private ModuleSpec spec;
  private Duration timeout = Liveliness.Timeout.DEFAULT.limit();
  private @Nullable FenceTracker fenceTracker;
  private Health health = Health.ABSENT;
  private boolean displaced;
  private int generation;
  private int failures;
  private Optional<Recovery> chosenRecovery = Optional.empty();

  public ModuleState(String name) {
    this.name = name;
    asList = List.of(name);
    spec = ModuleSpec.named(name);
  }

  public String name() {
    return name;
  }

  /** Its name, as a verdict carries it. */
  public List<String> alone() {
    return asList;
  }

  /** Its latest declaration. */
  public ModuleSpec spec() {
    return spec;
  }

  void declare(ModuleSpec declared) {
    spec = declared;
    failures = 0;
    timeout =
        declared.liveliness().stream()
            .flatMap(
                check ->
                    check instanceof Liveliness.Timeout it ? Stream.of(it.limit()) : Stream.empty())
            .min(Comparator.naturalOrder())
            .orElse(Liveliness.Timeout.DEFAULT.limit());
    if (fenceTracker != null) {
      fenceTracker.restartTimer();
    }
  }

  /** Takes on the health and the connection of its namesake, for a plan that is only looked at. */
  public void standInFor(ModuleState real) {
    health = real.health;
    fenceTracker = real.fenceTracker;
  }

  /** How long it may take to answer. */
  public Duration timeout() {
    return timeout;
  }

  void noteAnswer(long nanos) {
    answerTimes.add(nanos);
  }

  public Activity.Answers answers() {
    return answerTimes.snapshot();
  }

  public Health health() {
    return health;
  }

  public boolean isAlive() {
    return health == Health.ALIVE;
  }

  void setHealth(Health changed) {
    health = changed;
  }

  /** Whether a standby took its place. Merely speaking again does not win it back. */
  boolean isDisplaced() {
    return displaced;
  }

  void setDisplaced(boolean changed) {
    displaced = changed;
  }

  /** Null while it is not connected. A failed module may still be. */
  public @Nullable FenceTracker fenceTracker() {
    return fenceTracker;
  }

  void setFenceTracker(@Nullable FenceTracker changed) {
    fenceTracker = changed;
  }

  public @Nullable ModuleLink link() {
    return fenceTracker == null ? null : fenceTracker.link();
  }

  /** Changes whenever what the module said earlier no longer binds it. */
  public int generation() {
    return generation;
  }

  void startGeneration() {
    generation++;
  }

  /** Counts a failure, and returns how many there have been under this declaration. */
  int countFailure() {
    return ++failures;
  }

  /** What its latest failure leads to: the declared recovery, or what that plug-in chose. */
  Optional<Recovery> recovery() {
    return spec.recovery()
        .flatMap(it -> it instanceof Recovery.Plugin ? chosenRecovery : Optional.of(it));
  }

  void setChosenRecovery(Optional<Recovery> chosen) {
    chosenRecovery = chosen;
  }

  /** Whether it abstains when it fails. Every packet that asks a module tests this. */
  public boolean isIgnoredOnFailure() {
    return spec.recovery().isPresent() && recoversBy(Recovery.Ignore.class);
  }

  public boolean recoversBy(Class<? extends Recovery> kind) {
    return recovery().filter(kind::isInstance).isPresent();
  }

  /** The version that it sees a switch in: the switch's own if it can, or else its newest. */
  public Version versionFor(Version ofSwitch) {
    ModuleLink link = link();
    return link == null ? ofSwitch : versionFor(link.backend(), ofSwitch);
  }

  public static Version versionFor(Backend backend, Version ofSwitch) {
    Set<Version> spoken = backend.versions();
    return spoken.isEmpty() || spoken.contains(ofSwitch) ? ofSwitch : Collections.max(spoken);
  }

  @Override
  public String toString() {
    return name;
  }
}
