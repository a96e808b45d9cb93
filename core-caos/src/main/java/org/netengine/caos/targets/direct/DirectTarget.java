package org.netengine.caos.targets.direct;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.AuditSchedule;
import org.netengine.caos.targets.ConnectionState;
import org.netengine.caos.targets.RuleSweep;
import org.netengine.caos.targets.Target;
import org.netengine.caos.targets.TargetState;
import org.netengine.caos.vswitch.ConnectionSettings;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.caos.vswitch.UndoLog;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.Bundles;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/**
 * One module owns the switch, and its commands go there as they are. Its tables in the core follow
 * along, for when the switch reconnects or the mode changes.
 */
public final class DirectTarget implements Target {
  private static final long BETWEEN_READINGS = Duration.ofSeconds(1).toNanos();

  private final ModuleTables owner;
  private final SwitchChannel channel;
  private final RuleSweep sweep;
  private final ConnectionState connection;
  private final AuditSchedule audits;
  private final OpenBundles bundles = new OpenBundles();

  /** The deletions of the rules that the switch held before the core first met it. */
  private final Set<ByteBuffer> preexisting = new HashSet<>();

  private Set<ByteBuffer> suspects = Set.of();

  /** Those that the switch's connection follows. */
  private ConnectionSettings settings;

  private boolean guarded;
  private boolean ended;

  /** How many commands the switch may have carried out that the tables in the core lack. */
  private long untracked;

  private long changeCount;
  private long countedUntil;
  private long nextReading;

  public DirectTarget(
      ModuleTables owner,
      SwitchChannel channel,
      RuleSweep sweep,
      ConnectionState connection,
      Duration auditInterval) {
    this.connection = connection;
    audits = new AuditSchedule(channel, auditInterval);
    settings = owner.settings();
    this.owner = owner;
    this.channel = channel;
    this.sweep = sweep;
    countedUntil = channel.now();
    nextReading = countedUntil;
  }

  public ModuleTables owner() {
    return owner;
  }

  @Override
  public boolean isOwnedBy(ModuleTables tables) {
    return owner.equals(tables);
  }

  /** Whether the switch's rules are still being replaced, so that the core must play its part. */
  public boolean isGuarded() {
    return guarded;
  }

  /** Whether the switch may hold rules that the module's tables in the core lack. */
  public boolean hasUntracked() {
    return untracked > 0;
  }

  @Override
  public TargetState state() {
    return new TargetState(
        owner.member().name(), hasUntracked() || !preexisting.isEmpty(), List.of());
  }

  /** The module owns the switch no longer. */
  public void end() {
    ended = true;
    bundles.discardAll(channel);
    connection.reset();
  }

  /**
   * Gives the switch the owner's settings. A module that meets it anew starts with the defaults.
   */
  @Override
  public void followSettings() {
    if (!settings.equals(owner.settings())) {
      settings = owner.settings();
      bundles.discardAll(channel);
      connection.reset();
      channel.send(settings.configCommand(channel.version()));
    }
    connection.listenTo(settings.masterPacketInMask());
  }

  /**
   * Takes over a switch that has just connected.
   *
   * @param metBefore if false, rules that the core knows nothing of stay, as they would without it
   */
  public void meet(boolean metBefore) {
    channel.send(FlowMod.deleteStrict(CoreRules.GUARD.match(), CoreRules.GUARD.priority()));
    defineGroupsAndMeters();
    reconcile(metBefore, () -> {});
  }

  /** Takes over a switch that another engine has served for the same module. */
  public void succeed(boolean mayHoldMore) {
    untracked = mayHoldMore ? 1 : 0;
    channel.send(owner.settings().configCommand(channel.version()));
    followSettings();
  }

  /** Takes over from composed mode or from another owner, with no packet lost or let through. */
  public void takeOver(Runnable clearOut) {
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
              || (!CoreRules.isOurs(stats.cookie())
                  && (hasUntracked() || (!thorough && keep(stats))));
        },
        whole -> {
          install(missing);
          then.run();
        });
  }

  private boolean keep(FlowStats stats) {
    preexisting.add(ByteBuffer.wrap(stats.deletion()));
    return true;
  }

  /** A rule goes in before those that it takes packets from, and those that lead to it. */
  private void install(Collection<Rule> rules) {
    rules.stream()
        .filter(Rule::isInstalled)
        .sorted(Comparator.comparingInt(Rule::table).thenComparingInt(Rule::priority).reversed())
        .forEach(this::install);
  }

  /**
   * Repairs what somebody else has changed, if it is time to look and the core knows what is right.
   */
  @Override
  public void audit() {
    if (guarded || hasUntracked() || !audits.begin(owner.pipeline().size())) {
      return;
    }
    DirectAudit audit =
        new DirectAudit(channel, owner.pipeline().select(RuleFilter.EVERYTHING), this::tracked);
    channel.readRules(
        Match.ALL,
        stats ->
            audit.see(
                stats,
                isTableMiss(stats)
                    || (!preexisting.isEmpty()
                        && preexisting.contains(ByteBuffer.wrap(stats.deletion())))),
        whole -> {
          audits.end();
          if (!ended && !hasUntracked() && channel.isConnected()) {
            suspects =
                audit.repair(
                    whole,
                    suspects,
                    rules -> {
                      defineGroupsAndMeters();
                      install(rules);
                    });
          }
        });
  }

  private static boolean isInstalledAs(Rule rule, FlowStats stats) {
    return rule.cookie() == stats.cookie() && stats.doesAs(rule.instructions());
  }

  /** A shim may have put this rule there for a module that relies on it. */
  private static boolean isTableMiss(FlowStats stats) {
    return stats.isTableMiss() && stats.does(it -> it.outputsTo(Port.CONTROLLER));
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
    UndoLog.Change change = track(command);
    channel.command(command, new Refusal(change, errors));
    if (FlowMod.modifiesWithEmptyMatch(command)) {
      channel.send(CoreRules.RESTORE_TABLE_MISS);
    }
    return change == null ? null : change.added();
  }

  /** Null if the model cannot follow the command. */
  private UndoLog.@Nullable Change track(byte[] command) {
    changeCount++;
    try {
      return owner.undoLog().apply(command);
    } catch (OpenFlowException e) {
      if (e.code() == ErrorCode.TABLE_FULL) {
        throw e;
      }
      untracked++;
      return null;
    }
  }

  /**
   * Takes a command back when the switch refuses it, which it may do for several reasons at once.
   */
  private final class Refusal implements ReplyHandler {
    private final UndoLog.@Nullable Change change;
    private final ReplyHandler errors;
    private boolean undone;

    Refusal(UndoLog.@Nullable Change change, ReplyHandler errors) {
      this.change = change;
      this.errors = errors;
    }

    @Override
    public void answered(byte[] error) {
      if (!undone) {
        undone = true;
        undo();
      }
      errors.answered(error);
    }

    private void undo() {
      Runnable undo = change == null ? null : change.undo();
      if (undo == null) {
        untracked += change == null ? -1 : 1;
        return;
      }
      try {
        undo.run();
      } catch (OpenFlowException e) {
        untracked++;
      }
    }
  }

  /** Notes a multipart request that the owner sends to the switch. */
  public void noteRequest(byte[] request) {
    connection.noteRequest(request);
  }

  /**
   * Sends any other message of the owner's. Most may change the switch in ways that the core cannot
   * see.
   */
  public void sendOpaque(byte[] message, ReplyHandler answers) {
    if (Bundles.isAdd(message)) {
      Runnable refused = bundles.add(message);
      channel.command(
          message,
          error -> {
            refused.run();
            answers.answered(error);
          });
    } else if (Bundles.isControl(message)) {
      controlBundle(message, answers);
    } else {
      untracked += connection.note(message) ? 0 : 1;
      channel.command(message, answers);
    }
  }

  private void controlBundle(byte[] message, ReplyHandler answers) {
    switch (Bundles.controlType(message)) {
      case Bundles.COMMIT -> {
        commit(message, answers);
        return;
      }
      case Bundles.OPEN -> bundles.open(message);
      case Bundles.DISCARD -> bundles.end(message);
      default -> {}
    }
    channel.command(message, answers);
  }

  /** The tables follow once the switch has accepted the whole bundle. */
  private void commit(byte[] message, ReplyHandler answers) {
    Optional<List<byte[]>> commands = bundles.end(message);
    long changesBefore = changeCount;
    untracked++;
    channel.command(
        message,
        answer -> {
          // Commands that were sent since have been followed out of turn.
          boolean accepted = Kind.of(answer) != Kind.ERROR;
          untracked -= !accepted || (commands.isPresent() && changeCount == changesBefore) ? 1 : 0;
          if (accepted) {
            commands.orElse(List.of()).forEach(this::trackBundled);
          }
          answers.answered(answer);
        });
  }

  private void trackBundled(byte[] command) {
    switch (Header.isWellFormed(command) ? Kind.of(command) : Kind.UNKNOWN) {
      case FLOW_MOD, GROUP_MOD, METER_MOD -> {
        try {
          owner.noteUnasked(owner.undoLog().apply(command).added());
        } catch (OpenFlowException e) {
          untracked++;
        }
      }
      case PACKET_OUT, PORT_MOD -> {}
      default -> untracked++;
    }
  }

  /** Takes in a FLOW_REMOVED for one of the owner's rules. */
  public void reportedRemoved(byte[] report) {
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
      untracked++;
    }
    if (owner
        .settings()
        .wants(ConnectionSettings.Topic.FLOW_REMOVED, FlowRemoved.reasonOf(report))) {
      owner.deliver(report);
    }
  }

  /** A rule that the switch still has is in use, and has counted at least what the switch says. */
  public void noteAlive(FlowStats stats) {
    tracked(stats)
        .ifPresent(
            rule ->
                rule.count(
                    Math.max(0, stats.packets() - rule.packets()),
                    Math.max(0, stats.bytes() - rule.bytes()),
                    channel.now()));
  }

  @Override
  public void readCounters(Runnable then) {
    channel.readRules(Match.ALL, this::noteAlive, whole -> then.run());
  }

  @Override
  public void expire(List<ModuleTables> all) {
    long now = channel.now();
    // No packet reaches the rules of the others.
    all.forEach(it -> it.pipeline().expire(now, isOwnedBy(it) ? countedUntil() : now));
  }

  /** Asks the switch about rules that may have idled out, and returns until when that is known. */
  private long countedUntil() {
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
