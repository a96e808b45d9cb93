package org.netengine.caos.replica;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.forwarding.Forwarding;
import org.netengine.api.forwarding.Guard;
import org.netengine.api.forwarding.Replica;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.Services;
import org.netengine.caos.log.ForeignSwitches;
import org.netengine.caos.module.Plugins;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.Bundles;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Experimenter;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/** The {@link Forwarding} service: the event loop's side of the replica. */
public final class Replication implements Forwarding {
  /** About what the copy of a rule takes. */
  private static final int RULE_BYTES = 200;

  /** Open vSwitch's own FLOW_MOD, its RESUME of a packet, and its GROUP_MOD. */
  private static final List<Integer> NICIRA_COMMANDS = List.of(13, 28, 31);

  private final Collection<Datapath> datapaths;
  private final ForeignSwitches foreign;
  private final Services services;
  private final Enforcement enforcement;
  private final Plugins plugins;

  private final long maxRules;
  private final Map<Datapath, PendingUpdates> pending = new HashMap<>();
  private @Nullable OpenReplica replica;

  /** The copies get a quarter as much memory as the tables. */
  public Replication(
      Collection<Datapath> datapaths,
      ForeignSwitches foreign,
      Plugins plugins,
      Services services,
      Enforcement enforcement) {
    this.enforcement = enforcement;
    this.foreign = foreign;
    this.services = services;
    this.datapaths = datapaths;
    this.plugins = plugins;

    maxRules = services.limits().tableBytes() / 4 / RULE_BYTES;
  }

  @Override
  public Replica replicate() {
    if (replica != null) {
      throw new IllegalStateException("there is a replica already");
    }
    replica = new OpenReplica();
    return replica;
  }

  /**
   * Puts a FLOW_MOD, GROUP_MOD or METER_MOD to the guard, if there is one.
   *
   * @throws OpenFlowException if it objects, or the command cannot be followed
   */
  public void approve(ModuleTables tables, byte[] command) {
    if (!enforcement.isExpected() || Kind.of(command) == Kind.METER_MOD) {
      return;
    }
    OpenReplica copies = replica;
    Guard guard = enforcement.guard();
    Optional<String> objection;
    if (copies == null || guard == null) {
      objection = Optional.of(Enforcement.ABSENT);
    } else if (enforcement.holdsBack(tables.datapath())) {
      objection = Optional.of("the switch's links are not known yet, and invariants are enforced");
    } else {
      objection = guard.objectTo(listener -> copies.tryOut(tables, command, listener));
    }
    if (objection.isPresent()) {
      boolean rule = Kind.of(command) == Kind.FLOW_MOD;
      throw (rule ? ErrorCode.RULE_NOT_PERMITTED : ErrorCode.NOT_PERMITTED)
          .because(objection.get());
    }
  }

  /**
   * Does the same for a message that direct mode passes on unread, which may hold such a command.
   *
   * @throws OpenFlowException also if it would forward packets in a way that no guard sees
   */
  public void approveOpaque(ModuleTables tables, byte[] message) {
    if (!enforcement.isExpected()) {
      return;
    }
    byte[] command = Bundles.isAdd(message) ? Bundles.inner(message) : message;
    Kind kind = Header.isWellFormed(command) ? Kind.of(command) : Kind.UNKNOWN;
    if (kind == Kind.FLOW_MOD || kind == Kind.GROUP_MOD) {
      approve(tables, command);
    } else if ((kind == Kind.PACKET_OUT && enforcement.isActive())
        || NICIRA_COMMANDS.stream()
            .anyMatch(type -> Experimenter.is(command, Experimenter.NICIRA, type))) {
      throw ErrorCode.NOT_PERMITTED.because("it cannot be checked against the enforced invariants");
    }
  }

  private PendingUpdates pendingOf(Datapath datapath) {
    return pending.computeIfAbsent(
        datapath,
        unused -> {
          PendingUpdates updates = new PendingUpdates();
          datapath.feed().subscribe(updates);
          return updates;
        });
  }

  private final class OpenReplica extends NetworkCopy {
    /** The switches that the copy knows, and whether it has their rules. */
    private Map<DatapathId, Boolean> known = Map.of();

    private final ForeignCopies foreignCopies =
        new ForeignCopies(services, foreign, () -> new PluginSensors(plugins));

    @Override
    public long changeCount() {
      if (pending.size() > datapaths.size()) {
        pending.keySet().retainAll(Set.copyOf(datapaths));
      }
      return datapaths.stream().mapToLong(datapath -> pendingOf(datapath).changeCount()).sum()
          + foreign.changeCount();
    }

    @Override
    public void fetch() {
      Map<DatapathId, Boolean> connected = new HashMap<>();
      long room = maxRules;
      for (Datapath datapath : datapaths) {
        if (datapath.channel().isConnected()) {
          long size = datapath.ruleCount();
          connected.put(datapath.channel().id(), size <= room);
          fetch(datapath, size <= room);
          room -= size <= room ? size : 0;
        }
      }
      known.keySet().stream()
          .filter(id -> !connected.containsKey(id))
          .forEach(id -> receive(id, List.of(new Update.Restart(null))));
      known = connected;
      foreignCopies.fetch(this, connected.keySet(), room);
    }

    private void fetch(Datapath datapath, boolean fits) {
      DatapathId id = datapath.channel().id();
      List<Update> updates = pendingOf(datapath).take();
      if (updates == null || !Objects.equals(known.get(id), fits)) {
        receive(
            id, fits ? SwitchSnapshot.of(datapath, new PluginSensors(plugins)) : blind(datapath));
      } else if (fits && !updates.isEmpty()) {
        receive(id, updates);
      }
    }

    private List<Update> blind(Datapath datapath) {
      datapath
          .channel()
          .report(
              "rules_not_traced",
              () -> "its rules are too many to trace; a larger heap (-Xmx) makes room");
      return SwitchSnapshot.ofPorts(datapath);
    }

    @Override
    public void guardWith(@Nullable Guard next) {
      enforcement.guardWith(next);
    }

    @Override
    public void close() {
      if (equals(replica)) {
        replica = null;
        enforcement.loseGuard();
      }
    }
  }
}
