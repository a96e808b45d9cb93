package org.netengine.caos.tables;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Slot;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.table.Pipeline;

/** One module's meters on one switch. */
public final class Meters {
  private static final int MAX_METERS = 65_536;
  private static final int METER_BYTES = 128;
  private static final int HIGHEST_ID = 0xFFFF0000;

  private final SwitchChannel channel;
  private final MeterIds idsOnSwitch;
  private final Pipeline pipeline;
  private final ReplyHandler toModule;
  private final IntConsumer changed;
  private final Map<Integer, Meter> meters = new LinkedHashMap<>();
  private long footprint;

  Meters(
      SwitchChannel channel,
      MeterIds idsOnSwitch,
      Pipeline pipeline,
      ReplyHandler toModule,
      IntConsumer changed) {
    this.changed = changed;
    this.channel = channel;
    this.idsOnSwitch = idsOnSwitch;
    this.pipeline = pipeline;
    this.toModule = toModule;
  }

  long footprint() {
    return footprint;
  }

  public boolean isEmpty() {
    return meters.isEmpty();
  }

  /** One meter, if it exists, or {@link Meter#ALL}. */
  public List<Meter> select(int id) {
    return id == Meter.ALL
        ? List.copyOf(meters.values())
        : Stream.ofNullable(meters.get(id)).toList();
  }

  void require(int id) {
    if (!meters.containsKey(id)) {
      throw ErrorCode.UNKNOWN_METER.because("there is no " + new Edit.Meter(id));
    }
  }

  /** Carries out a METER_MOD. Deleting a meter deletes the rules that use it. */
  void apply(byte[] message) {
    Reader in = Reader.body(message);
    int command = in.u16();
    int id = in.skip(2).u32();
    if (command != Meter.DELETE) {
      Meter.countBands(message);
    }
    switch (command) {
      case Meter.ADD -> add(id, message);
      case Meter.MODIFY -> modify(id, message);
      case Meter.DELETE -> select(id).forEach(this::delete);
      default ->
          throw ErrorCode.BAD_METER_COMMAND.because("no METER_MOD has the command " + command);
    }
  }

  private void add(int id, byte[] message) {
    if (id == 0 || Integer.compareUnsigned(id, HIGHEST_ID) > 0) {
      throw ErrorCode.INVALID_METER.because(new Edit.Meter(id) + " has a reserved id");
    }
    if (meters.containsKey(id)) {
      throw ErrorCode.METER_EXISTS.because(new Edit.Meter(id) + " exists");
    }
    if (meters.size() >= MAX_METERS) {
      throw ErrorCode.OUT_OF_METERS.because("the limit is " + MAX_METERS + " meters");
    }
    meters.put(id, new Meter(id, message));
    footprint += METER_BYTES + message.length;
    changed.accept(id);
  }

  private void modify(int id, byte[] message) {
    require(id);
    Meter meter = Objects.requireNonNull(meters.get(id));
    footprint += message.length - meter.definition().length;
    meter.redefine(message);
    changed.accept(id);
    if (meter.idOnSwitch() != 0) {
      channel.command(meter.command(channel.version(), Meter.MODIFY, meter.idOnSwitch()), toModule);
    }
  }

  private void delete(Meter meter) {
    pipeline.removeIf(
        rule -> rule.instructions().meter() == meter.id(), FlowRemoved.Reason.METER_DELETE);
    meters.remove(meter.id());
    footprint -= METER_BYTES + meter.definition().length;
    changed.accept(meter.id());
    withdraw(meter);
  }

  /** Takes every meter off the switch. Each goes back when a composed rule needs it. */
  public void withdraw() {
    meters.values().forEach(this::withdraw);
  }

  private void withdraw(Meter meter) {
    if (meter.idOnSwitch() != 0) {
      channel.send(Meter.deletion(channel.version(), meter.idOnSwitch()));
      idsOnSwitch.giveBack(meter.idOnSwitch());
      meter.setIdOnSwitch(0);
    }
  }

  /** The copy, with the switch's id for its meter in place of the module's. */
  Copy onSwitch(Copy copy) {
    List<Edit> metered = copy.rewrite().in(Slot.METER);
    Meter meter = metered.isEmpty() ? null : meters.get(((Edit.Meter) metered.get(0)).id());
    if (meter == null || !idsOnSwitch.isShared()) {
      return copy;
    }
    if (meter.idOnSwitch() == 0) {
      meter.setIdOnSwitch(idsOnSwitch.take());
      // An earlier run of the engine may have left a meter under this id.
      channel.send(Meter.deletion(channel.version(), meter.idOnSwitch()));
      channel.command(meter.command(channel.version(), Meter.ADD, meter.idOnSwitch()), toModule);
    }
    return new Copy(copy.port(), copy.rewrite().then(new Edit.Meter(meter.idOnSwitch())));
  }
}
