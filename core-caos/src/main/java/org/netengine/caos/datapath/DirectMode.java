package org.netengine.caos.datapath;

import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.tables.Meter;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Settings;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/**
 * One module owns the switch, and its commands go there as they are. Its tables in the core follow
 * along, for when the switch reconnects or the mode changes.
 */
public final class DirectMode {
  private static final long BETWEEN_READINGS = Duration.ofSeconds(1).toNanos();

  private final ModuleTables owner;
  private final SwitchChannel channel;
  private final Sweep sweep;
  private boolean guarded;
  private boolean untracked;
  private long countedUntil;
  private long nextReading;

  DirectMode(ModuleTables owner, SwitchChannel channel, Sweep sweep) {
    this.owner = owner;
    this.channel = channel;
    this.sweep = sweep;
    countedUntil = channel.now();
    nextReading = countedUntil;
  }

  ModuleTables owner() {
    return owner;
  }

  /** Whether the switch's rules are still being replaced, so that the core must play its part. */
  boolean isGuarded() {
    return guarded;
  }

  /** Whether the switch may hold rules that the module's tables in the core lack. */
  boolean hasUntracked() {
    return untracked;
  }

  /**
   * Takes over a switch that has just connected.
   *
   * @param metBefore if false, rules that the core knows nothing of stay, as they would without it
   */
  void meet(boolean metBefore) {
    channel.send(FlowMod.deleteStrict(CoreRules.GUARD.match(), CoreRules.GUARD.priority()));
    defineGroupsAndMeters();
    reconcile(metBefore, () -> {});
  }

  /** Takes over a switch that another engine has served for the same module. */
  void succeed(boolean mayHoldMore) {
    untracked = mayHoldMore;
    channel.send(owner.settings().configCommand(channel.version()));
    if (channel.version() != Version.OF_10) {
      channel.send(owner.settings().asyncCommand(channel.version()));
    }
  }

  /** Takes over from composed mode or from another owner, with no packet lost or let through. */
  void takeOver(Runnable clearOut) {
    guarded = true;
    sweep.raiseGuard();
    clearOut.run();
    defineGroupsAndMeters();
    channel.send(owner.settings().configCommand(channel.version()));
    reconcile(
        true,
        () -> {
          sweep.lowerGuard();
          tracked(RuleFilter.exactly(0, Match.ALL, CoreRules.GUARD.priority()))
              .ifPresent(this::install);
          channel.barrier(() -> guarded = false);
        });
  }

  /** Each is added and then modified, since the switch may or may not have it. */
  private void defineGroupsAndMeters() {
    Version version = channel.version();
    ReplyHandler exists = error -> {};
    for (Meter meter : owner.meters().select(Meter.ALL)) {
      channel.command(meter.command(version, Meter.ADD, meter.id()), exists);
      channel.send(meter.command(version, Meter.MODIFY, meter.id()));
    }
    for (Group group : owner.pipeline().groups().all()) {
      channel.command(GroupMod.of(GroupMod.Command.ADD, group).encode(version, 0), exists);
      channel.send(GroupMod.of(GroupMod.Command.MODIFY, group).encode(version, 0));
    }
  }

  private void reconcile(boolean thorough, Runnable then) {
    Set<Rule> missing = new LinkedHashSet<>(owner.pipeline().select(RuleFilter.EVERYTHING));
    sweep.start(
        stats -> {
          Optional<Rule> rule = tracked(stats);
          rule.filter(it -> isInstalledAs(it, stats)).ifPresent(missing::remove);
          return rule.isPresent()
              || isTableMiss(stats)
              || (!CoreRules.isOurs(stats.cookie()) && (untracked || !thorough));
        },
        whole -> {
          // A rule goes in before those that it takes packets from, and those that lead to it.
          missing.stream()
              .filter(Rule::isInstalled)
              .sorted(Comparator.comparingInt(Rule::table).reversed())
              .forEach(this::install);
          then.run();
        });
  }

  private static boolean isInstalledAs(Rule rule, FlowStats stats) {
    return rule.cookie() == stats.cookie() && does(stats, rule.instructions()::equals);
  }

  /** A shim may have put this rule there for a module that relies on it. */
  private static boolean isTableMiss(FlowStats stats) {
    return stats.priority() == 0
        && does(stats, it -> it.outputsTo(Port.CONTROLLER))
        && stats.filter().match().equals(Match.ALL);
  }

  private static boolean does(FlowStats stats, Predicate<Instructions> test) {
    try {
      return test.test(stats.instructions());
    } catch (OpenFlowException e) {
      return false;
    }
  }

  private void install(Rule rule) {
    long age = TimeUnit.NANOSECONDS.toSeconds(channel.now() - rule.createdAt());
    int hard = rule.hardTimeout() == 0 ? 0 : (int) Math.max(1, rule.hardTimeout() - age);
    try {
      channel.command(
          rule.toFlowMod().withTimeouts(rule.idleTimeout(), hard).encode(channel.version(), 0),
          owner::deliver);
    } catch (OpenFlowException e) {
      channel.report("rule_not_installed", () -> rule + ": " + e.getMessage());
    }
  }

  private Optional<Rule> tracked(RuleFilter filter) {
    return owner.pipeline().select(filter).stream().findFirst();
  }

  private Optional<Rule> tracked(FlowStats stats) {
    try {
      return tracked(stats.filter());
    } catch (OpenFlowException e) {
      return Optional.empty();
    }
  }

  /**
   * Sends the owner's FLOW_MOD, GROUP_MOD or METER_MOD, and follows it as far as the model can.
   *
   * @return the rule that it adds, if it does
   */
  public @Nullable Rule change(byte[] command, ReplyHandler errors) {
    Rule added = track(command);
    channel.command(
        command,
        error -> {
          if (added != null) {
            owner.pipeline().remove(added, FlowRemoved.Reason.DELETE);
          } else {
            untracked = true;
          }
          errors.answered(error);
        });
    if (FlowMod.modifiesWithEmptyMatch(command)) {
      channel.send(CoreRules.RESTORE_TABLE_MISS);
    }
    return added;
  }

  private @Nullable Rule track(byte[] command) {
    try {
      return owner.apply(command);
    } catch (OpenFlowException e) {
      if (e.code() == ErrorCode.TABLE_FULL) {
        throw e;
      }
      untracked = true;
      return null;
    }
  }

  /** Sends a message of the owner's that may change the switch in ways that the core cannot see. */
  public void sendOpaque(byte[] message, ReplyHandler answers) {
    untracked = true;
    channel.command(message, answers);
  }

  /** Takes in a FLOW_REMOVED for one of the owner's rules. */
  void removed(byte[] report) {
    try {
      RuleFilter filter = FlowRemoved.ruleOf(report);
      if (sweep.caused(filter)) {
        return;
      }
      // A rule too young to have timed out was added again after this report was made.
      tracked(filter)
          .filter(
              rule ->
                  rule.idleTimeout() != 0
                      && channel.now() - rule.createdAt()
                          >= TimeUnit.SECONDS.toNanos(rule.idleTimeout()))
          .ifPresent(rule -> owner.pipeline().remove(rule, FlowRemoved.Reason.IDLE_TIMEOUT));
    } catch (OpenFlowException e) {
      untracked = true;
    }
    if (owner.settings().wants(Settings.Topic.FLOW_REMOVED, FlowRemoved.reasonOf(report))) {
      owner.deliver(report);
    }
  }

  /** A rule that the switch still has is in use, and has counted at least what the switch says. */
  void noteAlive(FlowStats stats) {
    tracked(stats)
        .ifPresent(
            rule ->
                rule.count(
                    Math.max(0, stats.packets() - rule.packets()),
                    Math.max(0, stats.bytes() - rule.bytes()),
                    channel.now()));
  }

  /** Asks the switch about rules that may have idled out, and returns until when that is known. */
  long tick() {
    long now = channel.now();
    if (owner.pipeline().awaitsCounters() && nextReading <= now && !guarded) {
      nextReading = Long.MAX_VALUE;
      channel.readRules(
          Match.ALL,
          this::noteAlive,
          whole -> {
            countedUntil = whole ? now : countedUntil;
            nextReading = channel.now() + Math.max(BETWEEN_READINGS, 10 * (channel.now() - now));
          });
    }
    return countedUntil;
  }
}
