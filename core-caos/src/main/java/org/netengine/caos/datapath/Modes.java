package org.netengine.caos.datapath;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.cache.ComposedRules;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.share.Handover;
import org.netengine.caos.tables.Meter;
import org.netengine.caos.tables.MeterIds;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Settings;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.RuleFilter;

/** Chooses between direct and composed mode for one switch, and changes from one to the other. */
final class Modes {
  private final SwitchChannel channel;
  private final ComposedRules cache;
  private final MeterIds meterIds;
  private final Collection<ModuleTables> tables;
  private final Sweep sweep;
  private final ConnectionState connection;
  private final Duration auditInterval;
  private @Nullable DirectMode direct;

  /** The plan that the cache follows, in composed mode. */
  private @Nullable Plan composed;

  private boolean metBefore;
  private boolean ownerOutdated;

  Modes(
      SwitchChannel channel,
      ComposedRules cache,
      MeterIds meterIds,
      Collection<ModuleTables> tables,
      Duration auditInterval) {
    this.auditInterval = auditInterval;
    connection = new ConnectionState(channel);
    this.channel = channel;
    this.cache = cache;
    this.meterIds = meterIds;
    this.tables = tables;
    sweep = new Sweep(channel);
  }

  @Nullable DirectMode direct() {
    return direct;
  }

  /** The direct mode that this module owns, if it does. */
  @Nullable DirectMode ownedBy(ModuleTables candidate) {
    return direct != null && direct.owner().equals(candidate) ? direct : null;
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
  void follow(Plan plan) {
    ModuleTables owner = ownerUnder(plan);
    if (owner == null) {
      compose(plan);
    } else if (ownedBy(owner) == null || ownerOutdated) {
      hand(owner);
    }
    ownerOutdated = false;
    metBefore = true;
  }

  private @Nullable ModuleTables ownerUnder(Plan plan) {
    return plan.soleOwner().filter(it -> it.version() == channel.version()).orElse(null);
  }

  Handover.Mode describe() {
    return direct == null
        ? new Handover.Mode("", false, cache.legacies())
        : new Handover.Mode(direct.owner().member().name(), direct.mayHoldMore(), List.of());
  }

  /** Goes on in another engine's mode if the plan agrees, and else meets the switch anew. */
  void succeed(Plan plan, Handover.Mode former, Function<String, Member> members) {
    ModuleTables owner = ownerUnder(plan);
    metBefore = true;
    if (owner == null && former.directOwner().isEmpty()) {
      composed = plan;
      meterIds.setShared(true);
      channel.send(new Settings().configCommand(channel.version()));
      cache.succeed(plan, former.rules(), members);
    } else if (owner != null && owner.member().name().equals(former.directOwner())) {
      direct = new DirectMode(owner, channel, sweep, connection, auditInterval);
      direct.succeed(former.untracked());
    } else {
      follow(plan);
    }
  }

  /** Has the switch send the events that the modules have asked for, and no others. */
  void followSettings() {
    if (direct != null) {
      direct.followSettings();
    } else if (composed != null) {
      boolean wanted = composed.holders().stream().anyMatch(ModuleTables::wantsExpiredPackets);
      connection.listenTo(wanted ? 1 << PacketIn.INVALID_TTL : 0);
    }
  }

  /** Compares the switch's rules with what they should be, if it is time to. */
  void audit() {
    if (sweep.isUnderWay()) {
      return;
    }
    if (direct != null) {
      direct.audit();
    } else {
      cache.audit();
    }
  }

  void disconnected() {
    sweep.cancel();
    Optional.ofNullable(direct).ifPresent(DirectMode::end);
    connection.forget();
    leaveComposed();
    direct = null;
  }

  private void hand(ModuleTables owner) {
    DirectMode former = direct;
    boolean justConnected = former == null && composed == null;
    Optional.ofNullable(former).ifPresent(DirectMode::end);
    direct = new DirectMode(owner, channel, sweep, connection, auditInterval);
    if (justConnected) {
      direct.meet(metBefore);
    } else {
      direct.takeOver(
          () -> {
            leaveComposed();
            leaveDirect(former);
            installTableMiss();
          });
    }
  }

  private void compose(Plan plan) {
    Plan before = composed;
    DirectMode former = direct;
    direct = null;
    composed = plan;
    meterIds.setShared(true);
    if (before == null) {
      Optional.ofNullable(former).ifPresent(DirectMode::end);
      channel.send(new Settings().configCommand(channel.version()));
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

  /** Derives every cached rule again, after a change that no plan or table shows. */
  void reconsider() {
    if (composed != null) {
      cache.follow(composed);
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

  private void takeOverFrom(DirectMode former) {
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
            reconsider();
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

  private void leaveDirect(@Nullable DirectMode former) {
    if (former == null) {
      return;
    }
    deleteGroups();
    if (!former.owner().meters().isEmpty() || ownerOutdated) {
      deleteMeters();
    }
    if (former.hasUntracked()) {
      // Meeting the switch again, the module repeats its commands and learns which are refused.
      former.owner().introduction().revoke();
    }
  }

  private void deleteMeters() {
    if (channel.version() != Version.OF_10) {
      channel.command(Meter.deletion(channel.version(), Meter.ALL), noMeters -> {});
    }
  }
}
