package org.netengine.caos.log;

import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;

/**
 * A switch that is not connected here, as the records of its owner. They stay unopened until
 * somebody traces flows or the switch comes here, so holding them costs the loop next to nothing.
 */
public final class ForeignSwitch {
  /** About what the record of a rule takes. */
  private static final int RULE_BYTES = 120;

  private final List<SwitchRecord> records = new ArrayList<>();
  private SwitchRecord.Hardware hardware;
  private long bytes;

  /** Starts from a whole record. */
  public ForeignSwitch(SwitchRecord whole) {
    hardware = whole.hardware().orElseThrow();
    add(whole);
  }

  public void add(SwitchRecord record) {
    records.add(record);
    hardware = record.hardware().orElse(hardware);
    bytes += record.size();
  }

  /** The first is whole. Later ones are only ever added. */
  public List<SwitchRecord> records() {
    return Collections.unmodifiableList(records);
  }

  public SwitchRecord.Hardware hardware() {
    return hardware;
  }

  /** About how many changes so many bytes of records hold. */
  public static long changesIn(long bytes) {
    return bytes / RULE_BYTES;
  }

  /** A guess, which counts deleted rules too. */
  public long ruleCount() {
    return changesIn(bytes);
  }

  /** Fills tables, which may be null for a module whose rules are not wanted. */
  public void replay(Function<String, @Nullable ModuleTables> tablesOf, InstantSource wallClock) {

    for (SwitchRecord.Entry entry : Iterables.concat(records)) {
      if (entry instanceof SwitchRecord.Command command) {
        ModuleTables tables = tablesOf.apply(command.module());
        if (tables != null) {
          replay(command, tables, TableCommands.age(command.addedAt(), wallClock));
        }
      }
    }
  }

  private static void replay(SwitchRecord.Command command, ModuleTables tables, Duration age) {
    byte[] message = command.message();
    if (!tables.restore(message, age, command.packets(), command.bytes())
        && (Kind.of(message) == Kind.FLOW_MOD || !tables.restore(modifying(message), age))) {
      tables.report(
          "rule_not_stored", () -> "a " + Kind.of(message) + " from another engine is refused");
    }
  }

  /** Groups and meters number their commands alike. */
  private static byte[] modifying(byte[] adding) {
    return ByteBuffer.wrap(adding.clone()).putChar(Header.LENGTH, (char) Meter.MODIFY).array();
  }
}
