package org.netengine.caos.datapath;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.log.ChangeFeed;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.ConnectionState;
import org.netengine.caos.targets.RuleSweep;
import org.netengine.caos.targets.Target;
import org.netengine.caos.targets.TargetState;
import org.netengine.caos.targets.direct.DirectTarget;
import org.netengine.caos.targets.flat.FlatTarget;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ConnectionSettings;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.MeterIds;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.RuleFilter;

/** Chooses the target of one switch, and changes from one to another with no packet lost. */
final class TargetSelector {
  private final SwitchChannel channel;
  private final FlatTarget cache;
  private final ChangeFeed feed;
  private Registration subscription;
  private final MeterIds meterIds;
  private final Collection<ModuleTables> tables;
  private final RuleSweep sweep;
  private final ConnectionState connection;
  private final Duration auditInterval;
  private @Nullable DirectTarget direct;

  /** The plan that the cache follows, in composed mode. */
  private @Nullable BoundPlan composed;

  private boolean metBefore;
  private boolean ownerOutdated;

  TargetSelector(
      SwitchChannel channel,
      Ports ports,
      TagDepth tagDepth,
      MeterIds meterIds,
      Collection<ModuleTables> tables,
      ChangeFeed feed,
      Services services) {
    Limits limits = services.limits();
    this.channel = channel;
    this.feed = feed;
    auditInterval = limits.auditInterval();
    connection = new ConnectionState(channel);
    cache =
        new FlatTarget(
            channel,
            ports,
            tagDepth,
            meterIds,
            connection,
            services.conflicts(),
            feed,
            limits.composedRules(),
            limits.proactiveRules(),
            auditInterval);
    subscription = feed.subscribe(cache);
    this.meterIds = meterIds;
    this.tables = tables;
    sweep = new RuleSweep(channel);
  }

  /** While the switch is away, that is the flat target, with no rules. */
  Target current() {
    return direct == null ? cache : direct;
  }

  /** It outlasts its turn, as the switch goes on reporting about its rules. */
  FlatTarget flat() {
    return cache;
  }

  private void use(@Nullable DirectTarget next) {
    direct = next;
    subscription.close();
    subscription = feed.subscribe(current());
  }

  private DirectTarget useDirect(ModuleTables owner) {
    DirectTarget next = new DirectTarget(owner, channel, sweep, connection, auditInterval);
    use(next);
    return next;
  }

  @Nullable DirectTarget direct() {
    return direct;
  }

  /** The direct mode that this module owns, if it does. */
  @Nullable DirectTarget ownedBy(ModuleTables candidate) {
    return current().isOwnedBy(candidate) ? direct : null;
  }

  /** The switch may hold rules that an earlier run of the engine put there. */
  void markMetBefore() {
    metBefore = true;
  }

  /** A module's tables were changed by the core rather than by its commands. */
  void tablesReplaced(ModuleTables changed) {
    ownerOutdated |= ownedBy(changed) != null;
  }

  /** Makes the connected switch do what the plan says. */
  void follow(BoundPlan plan) {
    ModuleTables owner = ownerUnder(plan);
    if (owner == null) {
      compose(plan);
    } else if (ownedBy(owner) == null || ownerOutdated) {
      hand(owner);
    }
    ownerOutdated = false;
    metBefore = true;
  }

  private @Nullable ModuleTables ownerUnder(BoundPlan plan) {
    return plan.soleOwner().filter(it -> it.version() == channel.version()).orElse(null);
  }

  /** Goes on in another engine's mode if the plan agrees, and else meets the switch anew. */
  void succeed(BoundPlan plan, TargetState former, Function<String, ModuleState> members) {
    ModuleTables owner = ownerUnder(plan);
    metBefore = true;
    if (owner == null && former.directOwner().isEmpty()) {
      composed = plan;
      meterIds.setShared(true);
      channel.send(new ConnectionSettings().configCommand(channel.version()));
      cache.succeed(plan, former.rules(), members);
    } else if (owner != null && owner.member().name().equals(former.directOwner())) {
      useDirect(owner).succeed(former.untracked());
    } else {
      follow(plan);
    }
  }

  /** Does what has become due. */
  void tick() {
    current().expire(List.copyOf(tables));
    if (direct != null) {
      cache.expire(List.of());
    }
    if (!sweep.isUnderWay()) {
      current().audit();
    }
  }

  void disconnected() {
    sweep.cancel();
    Optional.ofNullable(direct).ifPresent(DirectTarget::end);
    connection.forget();
    leaveComposed();
    use(null);
  }

  private void hand(ModuleTables owner) {
    DirectTarget former = direct;
    boolean justConnected = former == null && composed == null;
    Optional.ofNullable(former).ifPresent(DirectTarget::end);
    DirectTarget next = useDirect(owner);
    if (justConnected) {
      next.meet(metBefore);
    } else {
      next.takeOver(
          () -> {
            leaveComposed();
            leaveDirect(former);
            installTableMiss();
          });
    }
  }

  private void compose(BoundPlan plan) {
    BoundPlan before = composed;
    DirectTarget former = direct;
    use(null);
    composed = plan;
    meterIds.setShared(true);
    if (before == null) {
      Optional.ofNullable(former).ifPresent(DirectTarget::end);
      channel.send(new ConnectionSettings().configCommand(channel.version()));
      if (former == null) {
        wipe();
      } else {
        takeOverFrom(former);
      }
    }
    if (before == null || !before.decidesAs(plan)) {
      cache.follow(plan);
    }
  }

  private void wipe() {
    channel.send(FlowMod.delete(Match.ALL));
    deleteGroups();
    installTableMiss();
  }

  private void installTableMiss() {
    if (channel.version() != Version.OF_10) {
      channel.barrier();
      channel.send(CoreRules.TABLE_MISS);
    }
  }

  private void deleteGroups() {
    if (channel.version() != Version.OF_10) {
      channel.send(GroupMod.deleting(Group.ALL).encode(channel.version(), 0));
    }
  }

  private void takeOverFrom(DirectTarget former) {
    sweep.raiseGuard();
    installTableMiss();
    former
        .owner()
        .pipeline()
        .select(RuleFilter.EVERYTHING)
        .forEach(rule -> rule.count(0, 0, channel.now()));
    sweep.start(
        stats -> {
          former.noteAlive(stats);
          return CoreRules.isOurs(stats.cookie());
        },
        whole -> {
          if (whole) {
            sweep.lowerGuard();
          } else {
            cache.stop();
            wipe();
            Optional.ofNullable(composed).ifPresent(cache::follow);
          }
        });
    leaveDirect(former);
  }

  private void leaveComposed() {
    composed = null;
    cache.stop();
    meterIds.setShared(false);
    tables.forEach(it -> it.meters().withdraw());
  }

  private void leaveDirect(@Nullable DirectTarget former) {
    if (former == null) {
      return;
    }
    deleteGroups();
    if (!former.owner().meters().isEmpty() || ownerOutdated) {
      deleteMeters();
    }
    if (former.hasUntracked()) {
      // Meeting the switch again, the module repeats its commands and learns which are refused.
      former.owner().handshake().revoke();
    }
  }

  private void deleteMeters() {
    if (channel.version() != Version.OF_10) {
      channel.command(Meter.deletion(channel.version(), Meter.ALL), noMeters -> {});
    }
  }
}
