package org.netengine.caos.log;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Rule;

/**
 * The commands that make a module's tables again, as the journal and a cluster's records hold them.
 */
public final class TableCommands {
  private TableCommands() {}

  /** Empty, and reported, for a rule that OpenFlow cannot express. */
  public static Optional<byte[]> adding(ModuleTables tables, Rule rule) {
    return encode(tables, rule, rule.toFlowMod());
  }

  public static byte[] adding(Group group) {
    return GroupMod.of(GroupMod.Command.ADD, group).encode(Version.OF_13, 0);
  }

  public static byte[] adding(Meter meter) {
    return meter.command(Version.OF_13, Meter.ADD, meter.id());
  }

  public static Optional<byte[]> deleting(ModuleTables tables, Rule rule) {
    return encode(
        tables, rule, FlowMod.deleteStrict(rule.match(), rule.priority()).withTable(rule.table()));
  }

  /** Empty if the group is gone. */
  public static Optional<byte[]> addingGroup(ModuleTables tables, int id) {
    return Optional.ofNullable(tables.pipeline().groups().get(id)).map(TableCommands::adding);
  }

  /** Empty if the meter is gone. */
  public static Optional<byte[]> addingMeter(ModuleTables tables, int id) {
    return tables.meters().select(id).stream().findAny().map(TableCommands::adding);
  }

  /** In milliseconds since 1970. */
  public static long addedAt(ModuleTables tables, Rule rule, InstantSource wallClock) {
    return wallClock.millis() - TimeUnit.NANOSECONDS.toMillis(tables.ageOf(rule));
  }

  /** The clock may have been set back, or be another machine's. */
  public static Duration age(long addedAt, InstantSource wallClock) {
    return Duration.ofMillis(Math.max(0, wallClock.millis() - addedAt));
  }

  private static Optional<byte[]> encode(ModuleTables tables, Rule rule, FlowMod command) {
    try {
      return Optional.of(command.encode(versionFor(rule), 0));
    } catch (OpenFlowException e) {
      tables.report("rule_not_stored", () -> rule + ": " + e.getMessage());
      return Optional.empty();
    }
  }

  /** The ways in which OpenFlow 1.0 sets a field exist in no later version. */
  private static Version versionFor(Rule rule) {
    for (Action action : rule.instructions().apply()) {
      if (action instanceof Action.SetLoosely) {
        return Version.OF_10;
      }
    }
    return Version.OF_13;
  }
}
