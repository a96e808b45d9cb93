package org.netengine.caos.vswitch;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/**
 * Carries out commands that the switch has yet to accept, and takes back those that it refuses.
 * Several changes to one rule, group or meter may be on their way at once.
 */
public final class UndoLog {
  /** The most changes of one entry whose refusal can be followed. */
  private static final int DEPTH = 8;

  /**
   * A command that was carried out.
   *
   * @param added the rule that it added, if it did
   * @param undo null for a deletion, which cannot be taken back
   */
  public record Change(@Nullable Rule added, @Nullable Runnable undo) {}

  /** One change of an entry that was there. */
  private static final class Revision {
    /** Null if the entry's adding has turned out to be refused. It must not hold the entry. */
    @Nullable Runnable restore;

    Revision(Runnable restore) {
      this.restore = restore;
    }
  }

  private final ModuleTables tables;
  private final Map<Object, List<Revision>> revisions = new WeakHashMap<>();

  UndoLog(ModuleTables tables) {
    this.tables = tables;
  }

  /**
   * Carries out a FLOW_MOD, GROUP_MOD or METER_MOD.
   *
   * @throws OpenFlowException with nothing changed, if the model refuses it
   */
  public Change apply(byte[] message) {
    tables.requireRoom(message);
    return switch (Kind.of(message)) {
      case FLOW_MOD -> apply(FlowMod.decode(message), Header.version(message));
      case GROUP_MOD -> new Change(null, apply(GroupMod.decode(message)));
      default -> new Change(null, applyMeter(message));
    };
  }

  private Change apply(FlowMod command, Version version) {
    Pipeline pipeline = tables.pipeline();
    if (command.command().deletes()) {
      return new Change(tables.apply(command, version, tables.now()), null);
    }
    List<Rule> replaced =
        pipeline.select(
            command.command() == FlowMod.Command.ADD
                ? RuleFilter.exactly(command.table(), command.match(), command.priority())
                : command.filter());
    List<Runnable> restores = replaced.stream().map(this::restoring).toList();
    Rule added = tables.apply(command, version, tables.now());
    List<Runnable> undos = new ArrayList<>(1);
    for (int i = 0; i < replaced.size(); i++) {
      Rule rule = replaced.get(i);
      undos.add(revised(rule, restores.get(i), rule::isInstalled, removing(rule)));
    }
    if (added != null && replaced.isEmpty()) {
      undos.add(created(added, removing(added)));
    }
    return new Change(added, () -> undos.forEach(Runnable::run));
  }

  private Runnable restoring(Rule rule) {
    FlowMod former = rule.toFlowMod();
    long createdAt = rule.createdAt();
    return () ->
        tables.apply(
            former.withFlags(former.flags() & ~FlowMod.RESET_COUNTS), Version.OF_13, createdAt);
  }

  private Runnable removing(Rule rule) {
    return () -> tables.pipeline().remove(rule, FlowRemoved.Reason.DELETE);
  }

  private @Nullable Runnable apply(GroupMod command) {
    Pipeline pipeline = tables.pipeline();
    Group before = pipeline.groups().get(command.id());
    GroupMod former = before == null ? null : GroupMod.of(GroupMod.Command.MODIFY, before);
    pipeline.apply(command, tables.now());
    Group group = pipeline.groups().get(command.id());
    if (group == null) {
      return null;
    }
    return undoing(
        group,
        former == null ? null : () -> pipeline.apply(former, tables.now()),
        () -> group.equals(pipeline.groups().get(group.id())),
        () -> pipeline.apply(GroupMod.deleting(group.id()), tables.now()));
  }

  private @Nullable Runnable applyMeter(byte[] message) {
    Meters meters = tables.meters();
    int id = Meter.idIn(message);
    byte[] former =
        meters.select(id).stream()
            .findAny()
            .map(it -> it.command(Version.OF_13, Meter.MODIFY, id))
            .orElse(null);
    meters.apply(message);
    Meter meter = meters.select(id).stream().findAny().orElse(null);
    if (meter == null) {
      return null;
    }
    return undoing(
        meter,
        former == null ? null : () -> meters.apply(former),
        () -> meters.select(id).contains(meter),
        () -> meters.apply(Meter.deletion(Version.OF_13, id)));
  }

  /** With nothing to {@code restore}, the entry is new. */
  private Runnable undoing(
      Object entry, @Nullable Runnable restore, BooleanSupplier exists, Runnable remove) {
    return restore != null
        ? revised(entry, restore, exists, remove)
        : created(
            entry,
            () -> {
              if (exists.getAsBoolean()) {
                remove.run();
              }
            });
  }

  private Runnable created(Object entry, Runnable remove) {
    return () -> {
      List<Revision> later = revisions.getOrDefault(entry, List.of());
      if (later.isEmpty()) {
        remove.run();
      } else {
        later.get(0).restore = null;
      }
    };
  }

  /** If a later change stands on a refused one, it is that which would have to go further back. */
  private Runnable revised(
      Object entry, Runnable restore, BooleanSupplier exists, Runnable remove) {
    List<Revision> history = revisions.computeIfAbsent(entry, unused -> new ArrayList<>(2));
    Revision revision = new Revision(restore);
    if (history.size() == DEPTH) {
      history.remove(0);
    }
    history.add(revision);
    return () -> {
      int at = history.indexOf(revision);
      if (!history.remove(revision)) {
        return;
      }
      if (at < history.size()) {
        history.get(at).restore = revision.restore;
      } else if (exists.getAsBoolean()) {
        Objects.requireNonNullElse(revision.restore, remove).run();
      }
    };
  }
}
