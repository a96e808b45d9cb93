package org.netengine.caos.module;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.plugin.RecoveryAction;
import org.netengine.api.spec.Recovery;
import org.netengine.api.spec.StatePolicy;
import org.netengine.composition.spec.ActiveSpecification;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every module's health, and what follows from a failure. */
public final class ModuleRegistry {
  private static final Logger LOG = LoggerFactory.getLogger(ModuleRegistry.class);

  /** Hears what the switches must follow. */
  public interface Listener {
    /** Who is called, or who can answer, has changed. */
    default void changed() {}

    /** A module has connected, or come back. */
    default void arrived() {}

    /** The module's rules are void. */
    default void clearRules(ModuleState member) {}

    /** The module failed, and is to be started again. */
    default void restart(ModuleState member) {}
  }

  private final EventLoop loop;
  private final Plugins plugins;
  private final Listener listener;
  private final Map<String, ModuleState> members = new LinkedHashMap<>();
  private final Set<ModuleState> keptUntilRecovery = new HashSet<>();
  private ActiveSpecification activeSpec = ActiveSpecification.EMPTY;
  private int epoch;
  private int lastNxid;

  public ModuleRegistry(EventLoop loop, Plugins plugins, Listener listener) {
    this.plugins = plugins;
    this.loop = loop;
    this.listener = listener;
    // A module that outlives the engine may still answer an event of its predecessor.
    lastNxid = (int) loop.now();
  }

  /** A registry of its own under another specification, in which every module is yet to connect. */
  public ModuleRegistry rehearse(ActiveSpecification next) {
    ModuleRegistry rehearsal = new ModuleRegistry(loop, plugins, new Listener() {});
    rehearsal.adopt(next);
    return rehearsal;
  }

  public Plugins plugins() {
    return plugins;
  }

  public ActiveSpecification activeSpec() {
    return activeSpec;
  }

  /** Changes whenever {@link #succession} might. */
  public int epoch() {
    return epoch;
  }

  public ModuleState member(String name) {
    return members.computeIfAbsent(name, ModuleState::new);
  }

  public @Nullable ModuleState find(String name) {
    return members.get(name);
  }

  public List<ModuleState> members() {
    return List.copyOf(members.values());
  }

  /** Puts a specification in force. */
  public void adopt(ActiveSpecification next) {
    activeSpec = next;
    next.specification().modules().forEach(module -> member(module.name()).declare(module));
    members
        .values()
        .forEach(member -> member.setDisplaced(member.isDisplaced() && !member.isAlive()));
    changed();
  }

  /** Whether the specification has no use for a module's rules. */
  public boolean isStranger(ModuleState member) {
    return !activeSpec.declares(member.name()) && !activeSpec.keepsRulesOf(member.name());
  }

  /** Deletes a stranger's rules, and forgets it unless it is connected. */
  public void dismiss(ModuleState member) {
    clearRules(member);
    if (member.fenceTracker() == null) {
      members.remove(member.name(), member);
    }
  }

  /** The module, then each standby that has taken over from the one before. The last is asked. */
  public List<ModuleState> succession(ModuleState member) {
    List<ModuleState> line = new ArrayList<>(List.of(member));
    for (ModuleState last = member;
        hasLeftItsPlace(last)
            && last.recovery().orElse(null) instanceof Recovery.Replace replace; ) {
      last = member(replace.standby());
      if (line.contains(last)) {
        break;
      }
      line.add(last);
    }
    // If no standby can answer, a displaced module that has come back is better than nobody.
    for (int end = line.size(); end > 0; end--) {
      if (line.get(end - 1).isAlive()) {
        return line.subList(0, end);
      }
    }
    return line;
  }

  private static boolean hasLeftItsPlace(ModuleState member) {
    return member.health() == ModuleState.Health.FAILED || member.isDisplaced();
  }

  /** Whether the module is the one asked in some call. */
  public boolean holdsAPlace(ModuleState member) {
    return activeSpec.called().stream()
        .map(name -> succession(member(name)))
        .anyMatch(line -> line.get(line.size() - 1).equals(member));
  }

  /** Whether the module's rules are kept for a place that it no longer holds. */
  public boolean isRetired(ModuleState member) {
    return activeSpec.keepsRulesOf(member.name())
        || (member.isDisplaced() && succession(member).size() > 1);
  }

  public void connected(ModuleLink link) {
    ModuleState member = member(link.name());
    member.setFenceTracker(
        new FenceTracker(member, link, loop, this::nextNxid, cause -> fail(member, cause)));
    member.setDisplaced(false);
    member.startGeneration();
    member.setHealth(ModuleState.Health.ALIVE);
    changed();
    listener.arrived();
  }

  private int nextNxid() {
    return ++lastNxid == 0 ? ++lastNxid : lastNxid;
  }

  public void disconnected(ModuleState member) {
    List<FencedEvent> unanswered = takeQuestions(member);
    member.setFenceTracker(null);
    fail(member, "it disconnected", unanswered);
    if (isStranger(member)) {
      dismiss(member);
    }
  }

  /** The peer that had this name had no right to it, so the module has yet to connect. */
  public void evict(ModuleState member) {
    clearRules(member);
    member.setDisplaced(false);
    member.setHealth(ModuleState.Health.ABSENT);
    changed();
  }

  /** Declares a module failed, until it is {@link #revive revived} or connects again. */
  public void fail(ModuleState member, String cause) {
    if (member.isAlive()) {
      fail(member, cause, takeQuestions(member));
    }
  }

  private static List<FencedEvent> takeQuestions(ModuleState member) {
    FenceTracker fenceTracker = member.fenceTracker();
    return fenceTracker == null ? List.of() : fenceTracker.abandon();
  }

  private void fail(ModuleState member, String cause, List<FencedEvent> unanswered) {
    boolean news = member.isAlive() && activeSpec.declares(member.name());
    member.setHealth(ModuleState.Health.FAILED);
    epoch++;
    if (news) {
      chooseRecovery(member, cause);
      member.setDisplaced(member.recoversBy(Recovery.Replace.class));
      LOG.warn("Module {} failed, as {}. {}", member, cause, describeRecovery(member));
      StatePolicy policy = member.spec().state().orElse(StatePolicy.KEEP);
      if (policy == StatePolicy.REMOVE) {
        clearRules(member);
      } else if (policy == StatePolicy.KEEP_UNTIL_RECOVER) {
        keptUntilRecovery.add(member);
      }
    }
    changed();
    unanswered.forEach(question -> question.unanswered(true));
    if (news && member.recoversBy(Recovery.Restart.class)) {
      listener.restart(member);
    }
  }

  private void chooseRecovery(ModuleState member, String cause) {
    int failures = member.countFailure();
    if (member.spec().recovery().orElse(null) instanceof Recovery.Plugin plugin) {
      member.setChosenRecovery(
          plugins
              .call(
                  RecoveryAction.class,
                  RecoveryAction::name,
                  plugin.name(),
                  it -> it.choose(member.spec(), cause, failures).orElse(null))
              .filter(
                  chosen ->
                      !(chosen instanceof Recovery.Replace replace)
                          || activeSpec.declares(replace.standby())));
    }
  }

  private static String describeRecovery(ModuleState member) {
    Recovery recovery = member.recovery().orElse(null);
    if (recovery instanceof Recovery.Replace replace) {
      return replace.standby() + " takes its place";
    }
    return recovery instanceof Recovery.Ignore
        ? "It abstains until it is back"
        : "Packets that need its answer are dropped until it is back";
  }

  /** A failed module that is still connected has shown that it works. */
  public void revive(ModuleState member) {
    LOG.info("Module {} answers again", member);
    member.setHealth(ModuleState.Health.ALIVE);
    changed();
    listener.arrived();
  }

  private void changed() {
    epoch++;
    for (ModuleState member : List.copyOf(keptUntilRecovery)) {
      if (succession(member).stream().anyMatch(ModuleState::isAlive)) {
        keptUntilRecovery.remove(member);
        clearRules(member);
      }
    }
    listener.changed();
  }

  private void clearRules(ModuleState member) {
    member.startGeneration();
    listener.clearRules(member);
  }
}
