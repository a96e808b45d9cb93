package org.netengine.caos.replica;

import com.google.common.collect.Iterables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.Services;
import org.netengine.caos.log.ForeignSwitch;
import org.netengine.caos.log.ForeignSwitches;
import org.netengine.caos.log.SwitchRecord;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.netip.DatapathId;

/** Brings the records of other engines' switches to the replica, which opens them off the loop. */
final class ForeignCopies {
  /** How far the replica has got with one switch, and under which plan. */
  private record Progress(
      ForeignSwitch source, SwitchRecord.Hardware hardware, int plan, int records) {}

  private final Services services;
  private final ForeignSwitches foreign;
  private final Supplier<PluginSensors> sensors;
  private final Map<DatapathId, Progress> progress = new HashMap<>();

  ForeignCopies(Services services, ForeignSwitches foreign, Supplier<PluginSensors> sensors) {
    this.services = services;
    this.foreign = foreign;
    this.sensors = sensors;
  }

  /**
   * Sends what is new.
   *
   * @param local the switches that are connected here
   * @param room how many rules the replica may yet take
   */
  void fetch(NetworkCopy replica, Set<DatapathId> local, long room) {
    Map<DatapathId, ForeignSwitch> switches = foreign.served();
    for (DatapathId id : List.copyOf(progress.keySet())) {
      if (!switches.containsKey(id) && progress.remove(id) != null && !local.contains(id)) {
        replica.receive(id, List.of(new Update.Restart(null)));
      }
    }
    long left = room;
    for (Map.Entry<DatapathId, ForeignSwitch> each : switches.entrySet()) {
      long size = each.getValue().ruleCount();
      fetch(replica, each.getKey(), each.getValue(), size <= left);
      left -= size <= left ? size : 0;
    }
  }

  private void fetch(NetworkCopy replica, DatapathId id, ForeignSwitch source, boolean fits) {
    List<SwitchRecord> records = source.records();
    Progress now =
        new Progress(
            source, source.hardware(), services.registry().epoch(), fits ? records.size() : 0);
    Progress before = progress.put(id, now);
    boolean goesOn =
        before != null
            && before.equals(new Progress(source, now.hardware, now.plan, before.records))
            && fits == (before.records > 0);
    if (!goesOn) {
      replica.receive(id, List.of(new Update.Restart(emptyCopy(id, source.hardware(), fits))));
    }
    int first = goesOn && before != null ? before.records : 0;
    if (first < now.records) {
      Iterable<SwitchRecord.Entry> entries =
          Iterables.concat(List.copyOf(records.subList(first, now.records)));
      replica.receive(id, Iterables.transform(entries, ForeignCopies::update));
    }
  }

  private static Update update(SwitchRecord.Entry entry) {
    return entry instanceof SwitchRecord.Abstention it
        ? new Update.OfAbstention(it.match(), it.cached())
        : new Update.OfCommand((SwitchRecord.Command) entry);
  }

  /** The modules are taken to know the switch, as they do at its owner. */
  private SwitchCopy emptyCopy(DatapathId id, SwitchRecord.Hardware hardware, boolean fits) {
    Datapath standIn = new Datapath(id, services);
    standIn.ports().adopt(hardware.ports());
    Map<ModuleState, ModuleTables> tables = new HashMap<>();
    Map<ModuleTables, TablesCopy> copies = new HashMap<>();
    BoundPlan live =
        new BoundPlan(
            id,
            services.registry(),
            member -> tables.computeIfAbsent(member, it -> introduced(standIn, it)));
    SwitchCopy.FrozenPlan plan = SwitchCopy.FrozenPlan.of(live, copies, sensors.get());
    return new SwitchCopy(PortsCopy.of(standIn), fits ? plan : null, copies, false);
  }

  private static ModuleTables introduced(Datapath standIn, ModuleState member) {
    ModuleTables tables = standIn.scratchTables(member);
    Optional.ofNullable(member.link()).ifPresent(link -> tables.handshake().begin(link).run());
    return tables;
  }
}
