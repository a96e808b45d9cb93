package org.netengine.caos.vswitch;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.composition.eval.CounterTrail;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Slot;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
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

  /** Refuses a rule's meter that is not there, as Open vSwitch does. */
  void require(int id) {
    Meter meter = meters.get(id);
    if (meter == null || meter.isVirtual()) {
      throw ErrorCode.INVALID_METER.because("there is no " + new Edit.Meter(id));
    }
  }

  /** Measures a packet that the core handles, and returns whether it passes. */
  public boolean admit(int id, int length) {
    Meter meter = meters.isEmpty() ? null : meters.get(id);
    return meter == null || meter.admit(length, channel.now());
  }

  /** Likewise for the meters of all the rules that it has passed. */
  public boolean admit(CounterTrail visit, int length) {
    return meters.isEmpty() || visit.meters(0).allMatch(id -> admit(id, length));
  }

  /** Carries out a METER_MOD. Deleting a meter deletes the rules that use it. */
  void apply(byte[] message) {
    Reader in = Reader.body(message);
    int command = in.u16();
    int id = in.skip(2).u32();

    switch (command) {
      case Meter.ADD -> add(id, message);
      case Meter.MODIFY -> modify(id, message);
      case Meter.DELETE -> select(id).forEach(this::delete);
      default ->
          throw ErrorCode.BAD_METER_COMMAND.because("no METER_MOD has the command " + command);
    }
  }

  private void add(int id, byte[] message) {
    Meter meter = new Meter(id, message);
    if (id == 0 || (Integer.compareUnsigned(id, HIGHEST_ID) > 0 && !meter.isVirtual())) {
      throw ErrorCode.INVALID_METER.because(new Edit.Meter(id) + " has a reserved id");
    }
    if (meters.containsKey(id)) {
      throw ErrorCode.METER_EXISTS.because(new Edit.Meter(id) + " exists");
    }
    if (meters.size() >= MAX_METERS) {
      throw ErrorCode.OUT_OF_METERS.because("the limit is " + MAX_METERS + " meters");
    }
    meters.put(id, meter);
    footprint += METER_BYTES + message.length;
    changed.accept(id);
  }

  private void modify(int id, byte[] message) {
    Meter meter = meters.get(id);
    if (meter == null) {
      throw ErrorCode.UNKNOWN_METER.because("there is no " + new Edit.Meter(id));
    }
    int before = meter.definition().length;
    meter.redefine(message);
    footprint += message.length - before;
    changed.accept(id);
  }

  /** Gives the switch a meter's definition, so that a refusal comes before the next barrier. */
  public void install(int id, ReplyHandler errors) {
    Meter meter = meters.get(id);
    if (meter == null || meter.isVirtual() || !idsOnSwitch.isShared()) {
      return;
    }
    boolean isNew = meter.idOnSwitch() == 0;
    if (isNew) {
      meter.setIdOnSwitch(idsOnSwitch.take(meter));
    }
    // OpenFlow 1.0 has no meters, so there the core handles all their packets.
    if (channel.version() != Version.OF_10) {
      // An earlier run of the engine may have left a meter under this id, or ONOS deleted this one.
      if (isNew) {
        deleteOnSwitch(meter);
      } else {
        idsOnSwitch.restore(meter.idOnSwitch(), channel);
      }
      channel.command(
          meter.command(channel.version(), isNew ? Meter.ADD : Meter.MODIFY, meter.idOnSwitch()),
          errors);
    }
  }

  private void deleteOnSwitch(Meter meter) {
    if (channel.version() != Version.OF_10) {
      channel.command(Meter.deletion(channel.version(), meter.idOnSwitch()), noMeters -> {});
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
      deleteOnSwitch(meter);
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
      install(meter.id(), toModule);
    }
    return new Copy(copy.port(), copy.rewrite().then(new Edit.Meter(meter.idOnSwitch())));
  }
}
