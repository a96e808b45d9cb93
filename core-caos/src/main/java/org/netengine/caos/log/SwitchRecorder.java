package org.netengine.caos.log;

import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;

/**
 * Writes a switch's tables, and then their changes, as records. A record is a format u8 (1), then
 * the OpenFlow version u8 and the ports or else a 0, the length u32 of the entries, a flag u8 that
 * says whether they are compressed with zlib, and the entries, which each start with a tag.
 * Replaying the commands in the entries makes the tables again.
 */
public final class SwitchRecorder implements ChangeListener {
  public static final int FORMAT = 1;

  /** A name, which counts for the entries that follow. */
  static final int MODULE = 'M';

  /** The time of adding in milliseconds since 1970, packets and bytes, each u64, and a command. */
  static final int COMMAND = 'C';

  /** A FLOW_MOD that adds or deletes the match of a cached rule that rests on a silence. */
  static final int ABSTENTION = 'A';

  /** Changes past this are not kept, and the next record must be whole. */
  private static final int MAX_BYTES = 32 << 20;

  private final SwitchChannel channel;
  private final Ports ports;
  private final InstantSource wallClock;

  /** Null while nothing is recorded. */
  private @Nullable Writer entries;

  private @Nullable ModuleTables latest;
  private boolean portsChanged;

  public SwitchRecorder(SwitchChannel channel, Ports ports, InstantSource wallClock) {
    this.channel = channel;
    this.ports = ports;
    this.wallClock = wallClock;
  }

  /** All that there is. Changes are recorded from now on. */
  public byte[] whole(List<ModuleTables> all, List<Match> abstentions) {
    Writer out = new Writer();
    latest = null;
    for (ModuleTables tables : all) {
      tables
          .meters()
          .select(Meter.ALL)
          .forEach(meter -> write(out, tables, TableCommands.adding(meter)));
      tables
          .pipeline()
          .groups()
          .all()
          .forEach(group -> write(out, tables, TableCommands.adding(group)));
      tables.pipeline().select(RuleFilter.EVERYTHING).stream()
          .sorted(Comparator.comparingLong(Rule::sequence))
          .forEach(rule -> write(out, tables, rule, TableCommands.adding(tables, rule)));
    }
    abstentions.forEach(match -> write(out, match, true));
    portsChanged = true;
    return finish(out);
  }

  /** Empty if there are none, and null if they were not all kept. */
  public byte @Nullable [] changes() {
    Writer out = entries;
    if (out == null) {
      return null;
    }
    return out.size() == 0 && !portsChanged ? new byte[0] : finish(out);
  }

  private byte[] finish(Writer body) {
    Writer out = new Writer().u8(FORMAT);
    if (portsChanged) {
      List<OFPortDesc> all = ports.all();
      out.u8(channel.version().wire()).u32(all.size());
      all.forEach(port -> out.bytes(ports.status(port, OFPortReason.ADD)));
    } else {
      out.u8(0);
    }
    entries = new Writer();
    latest = null;
    portsChanged = false;
    return out.u32(body.size()).u8(0).bytes(body.toBytes()).toBytes();
  }

  public void stop() {
    entries = null;
  }

  @Override
  public void portChanged(int number) {
    portsChanged = true;
  }

  @Override
  public void abstention(Match match, boolean cached) {
    note(out -> write(out, match, cached));
  }

  @Override
  public void added(ModuleTables tables, Rule rule) {
    note(out -> write(out, tables, rule, TableCommands.adding(tables, rule)));
  }

  @Override
  public void renewed(ModuleTables tables, Rule rule) {
    added(tables, rule);
  }

  @Override
  public void modified(ModuleTables tables, Rule rule) {
    added(tables, rule);
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    note(out -> write(out, tables, rule, TableCommands.deleting(tables, rule)));
  }

  @Override
  public void groupChanged(ModuleTables tables, int id) {
    note(
        out ->
            write(
                out,
                tables,
                TableCommands.addingGroup(tables, id)
                    .orElseGet(() -> GroupMod.deleting(id).encode(Version.OF_13, 0))));
  }

  @Override
  public void meterChanged(ModuleTables tables, int id) {
    note(
        out ->
            write(
                out,
                tables,
                TableCommands.addingMeter(tables, id)
                    .orElseGet(() -> Meter.deletion(Version.OF_13, id))));
  }

  private void note(Consumer<Writer> entry) {
    Writer out = entries;
    if (out != null) {
      entry.accept(out);
      entries = out.size() > MAX_BYTES ? null : out;
    }
  }

  private void write(Writer out, ModuleTables tables, Rule rule, Optional<byte[]> command) {
    command.ifPresent(
        message ->
            begin(out, tables)
                .u64(TableCommands.addedAt(tables, rule, wallClock))
                .u64(rule.packets())
                .u64(rule.bytes())
                .bytes(message));
  }

  private void write(Writer out, ModuleTables tables, byte[] command) {
    begin(out, tables).u64(wallClock.millis()).u64(0).u64(0).bytes(command);
  }

  private Writer begin(Writer out, ModuleTables tables) {
    if (!tables.equals(latest)) {
      latest = tables;
      out.u8(MODULE).text(tables.member().name());
    }
    return out.u8(COMMAND);
  }

  private static void write(Writer out, Match match, boolean cached) {
    FlowMod command = cached ? FlowMod.add(match, 0, List.of()) : FlowMod.deleteStrict(match, 0);
    out.u8(ABSTENTION).bytes(command.encode(Version.OF_13, 0));
  }
}
