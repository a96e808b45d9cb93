package org.netengine.caos;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.Tenant;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.SwitchLink;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.Services;
import org.netengine.caos.log.ForeignSwitch;
import org.netengine.caos.log.ForeignSwitches;
import org.netengine.caos.log.SwitchRecord;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.netip.DatapathId;

/** The engine's part in a cluster: it describes switches, lets go of them and takes them over. */
final class SwitchStateTransfer implements Tenant, ForeignSwitches {
  private final Map<DatapathId, Datapath> datapaths;
  private final Services services;
  private final Map<DatapathId, ForeignSwitch> foreign = new HashMap<>();
  private final Set<DatapathId> ownedElsewhere = new HashSet<>();

  private long bytesCopied;

  SwitchStateTransfer(Map<DatapathId, Datapath> datapaths, Services services) {
    this.datapaths = datapaths;
    this.services = services;
  }

  @Override
  public long changeCount() {
    return ForeignSwitch.changesIn(bytesCopied);
  }

  @Override
  public Map<DatapathId, ForeignSwitch> served() {
    return Maps.filterKeys(foreign, ownedElsewhere::contains);
  }

  boolean isOwnedElsewhere(DatapathId id) {
    return ownedElsewhere.contains(id);
  }

  /** The switch with this id, made from the records of its last owner if there are any. */
  Datapath settle(DatapathId id) {
    Datapath datapath = datapath(id);
    ForeignSwitch records = foreign.remove(id);
    if (records != null) {
      ModuleRegistry registry = services.registry();
      Map<String, Optional<ModuleTables>> tables = new HashMap<>();
      records.replay(
          module ->
              tables
                  .computeIfAbsent(
                      module,
                      name ->
                          Optional.of(registry.member(name))
                              .filter(it -> it.link() != null || !registry.isStranger(it))
                              .map(datapath::storedTables))
                  .orElse(null),
          InstantSource.system());
    }
    return datapath;
  }

  Datapath datapath(DatapathId id) {
    return datapaths.computeIfAbsent(id, unused -> new Datapath(id, services));
  }

  private Datapath known(DatapathId id) {
    return requireNonNull(datapaths.get(id));
  }

  @Override
  public byte[] record(DatapathId id) {
    Datapath datapath = known(id);
    return datapath.recorder().whole(datapath.allTables(), datapath.flat().abstentions());
  }

  @Override
  public byte @Nullable [] changes(DatapathId id) {
    return known(id).recorder().changes();
  }

  @Override
  public List<byte[]> compress(List<byte[]> records) {
    return SwitchRecord.compress(records);
  }

  @Override
  public void copy(DatapathId id, byte[] bytes, boolean whole) {
    SwitchRecord record = new SwitchRecord(bytes);
    bytesCopied += record.size();
    if (whole) {
      foreign.put(id, new ForeignSwitch(record));
      discard(id);
    } else if (foreign.containsKey(id)) {
      foreign.get(id).add(record);
    }
  }

  @Override
  public Set<DatapathId> restored() {
    return Set.copyOf(Maps.filterValues(datapaths, it -> !it.channel().isConnected()).keySet());
  }

  @Override
  public void discard(DatapathId id) {
    Datapath outdated = datapaths.remove(id);
    if (outdated != null) {
      outdated.allTables().forEach(ModuleTables::clear);
    }
  }

  @Override
  public void ownedElsewhere(Set<DatapathId> ids) {
    ownedElsewhere.retainAll(ids);
    ownedElsewhere.addAll(ids);
  }

  @Override
  public void afterPackets(DatapathId id, Runnable task) {
    known(id).transactions().afterAll(task);
  }

  @Override
  public void handOver(SwitchLink link, Consumer<byte[]> description) {
    Datapath datapath = known(link.id());
    datapath.flat().stopWaitingForCounts();
    List<Handover.Acquaintance> acquaintances = new ArrayList<>();
    for (ModuleTables tables : datapath.allTables()) {
      ModuleLink module = tables.member().link();
      if (module != null
          && module.backend().reach() != Backend.Reach.ONE_ENGINE
          && tables.handshake().isMadeTo(module)
          && tables.handshake().isComplete()) {
        acquaintances.add(
            new Handover.Acquaintance(
                module.name(), module.backend().name(), tables.settings().encode()));
      }
    }
    Handover handover = new Handover(record(link.id()), acquaintances, datapath.target().state());
    description.accept(handover.encode());
    datapath.leave();
    copy(link.id(), handover.tables(), true);
    ownedElsewhere.add(link.id());
  }

  @Override
  public void takeOver(SwitchLink link, byte[] description) {
    Handover handover = Handover.decode(description);
    copy(link.id(), handover.tables(), true);
    Datapath datapath = settle(link.id());
    for (Handover.Acquaintance known : handover.acquaintances()) {
      ModuleState member = services.registry().member(known.module());
      ModuleLink module = member.link();
      if (module != null && module.backend().name().equals(known.backend())) {
        datapath.tables(member).handshake().begin(module).run();
        datapath.tables(member).settings().restore(known.settings());
      }
    }
    datapath.takeOver(
        link,
        new SwitchRecord(handover.tables()).hardware().orElseThrow().ports(),
        handover.mode());
  }

  @Override
  public void abandon(SwitchLink link) {
    known(link.id()).leave();
  }
}
