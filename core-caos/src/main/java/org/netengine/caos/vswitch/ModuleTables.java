package org.netengine.caos.vswitch;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.ModuleState;
import org.netengine.composition.eval.ModuleStatus;
import org.netengine.composition.eval.ModuleView;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.netip.DatapathId;

/**
 * One switch as one module believes it to be. The module's commands change this and nothing else.
 */
public final class ModuleTables implements ModuleView {
  /** Hears of each change to any module's tables on a switch, after it is made. */
  public interface Listener {
    Listener NONE = new Listener() {};

    default void added(ModuleTables tables, Rule rule) {}

    default void renewed(ModuleTables tables, Rule rule) {}

    default void modified(ModuleTables tables, Rule rule) {}

    default void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {}

    /** A rule's counters start again. This comes before the change. */
    default void resetting(ModuleTables tables, Rule rule) {}

    /** The module's {@link SwitchHandshake} has become complete, or has ceased to be. */
    default void completenessChanged(ModuleTables tables) {}

    default void groupChanged(ModuleTables tables, int id) {}

    default void meterChanged(ModuleTables tables, int id) {}
  }

  private static final Duration DISTRUST = Duration.ofMinutes(1);

  private final ModuleState member;
  private final SwitchChannel channel;
  private final Listener listener;
  private final MemoryBudget budget;
  private final Pipeline pipeline;

  private final Meters meters;
  private final SwitchHandshake handshake;
  private final UndoLog undoLog = new UndoLog(this);
  private ConnectionSettings settings = new ConnectionSettings();

  private long charged;
  private long answersLateUntil = Long.MIN_VALUE;
  private boolean proactiveRules;

  public ModuleTables(
      ModuleState member,
      SwitchChannel channel,
      MeterIds meterIds,
      int maxRules,
      MemoryBudget budget,
      Listener listener) {
    this.member = member;
    this.channel = channel;
    this.listener = listener;
    this.budget = budget;
    handshake = new SwitchHandshake(() -> listener.completenessChanged(this));
    pipeline = new Pipeline(new Changes(), maxRules);

    meters =
        new Meters(
            channel,
            meterIds,
            pipeline,
            this::deliver,
            id -> tell(it -> it.meterChanged(this, id)));
  }

  private ModuleTables(ModuleTables real, ModuleState understudy) {
    member = understudy;
    channel = real.channel;
    listener = Listener.NONE;
    budget = real.budget;
    handshake = real.handshake;
    pipeline = real.pipeline;
    meters = real.meters;
    settings = real.settings;
  }

  /** The same tables under another declaration of their module. They are only to be read. */
  public ModuleTables seenAs(ModuleState understudy) {
    return new ModuleTables(this, understudy);
  }

  public ModuleState member() {
    return member;
  }

  public DatapathId datapath() {
    return channel.id();
  }

  long now() {
    return channel.now();
  }

  public UndoLog undoLog() {
    return undoLog;
  }

  /** In nanoseconds. */
  public long ageOf(Rule rule) {
    return channel.now() - rule.createdAt();
  }

  /** Counts an incident about these tables. */
  public void report(String kind, Supplier<String> detail) {
    channel.report(kind, () -> "module " + member + ": " + detail.get());
  }

  @Override
  public ModuleSpec spec() {
    return member.spec();
  }

  @Override
  public List<String> names() {
    return member.alone();
  }

  @Override
  public ModuleStatus status() {
    ModuleStatus.Presence presence =
        switch (member.health()) {
          case ABSENT -> ModuleStatus.Presence.ABSENT;
          case FAILED -> ModuleStatus.Presence.FAILED;
          case ALIVE ->
              handshake.isMadeTo(member.link())
                  ? ModuleStatus.Presence.READY
                  : ModuleStatus.Presence.UNINTRODUCED;
        };
    return new ModuleStatus(
        presence, handshake.firstRules(), member.isIgnoredOnFailure(), settings.packetInMask());
  }

  @Override
  public boolean hasMeters() {
    return !meters.isEmpty();
  }

  @Override
  public Pipeline pipeline() {
    return pipeline;
  }

  public Meters meters() {
    return meters;
  }

  public SwitchHandshake handshake() {
    return handshake;
  }

  public ConnectionSettings settings() {
    return settings;
  }

  /** A new connection starts with the default role and configuration. */
  public void resetSettings() {
    settings = new ConnectionSettings();
  }

  /** The version in which the module sees this switch. */
  public Version version() {
    return member.versionFor(channel.version());
  }

  /** Whether the module has installed a rule other than in answer to a packet. */
  public boolean hasProactiveRules() {
    return proactiveRules;
  }

  /** Notes a rule that answers no packet, and returns whether it is the first. */
  public boolean noteUnasked(@Nullable Rule added) {
    boolean first =
        !proactiveRules && added != null && !added.instructions().outputsTo(Port.CONTROLLER);
    proactiveRules |= first;
    return first;
  }

  /** Whether the module has lately answered after its fence, so that its silence means little. */
  public boolean answersLate() {
    return channel.now() < answersLateUntil;
  }

  /** Notes such an answer, and returns whether it is the first for a while. */
  public boolean noteLateAnswer() {
    boolean first = !answersLate();
    answersLateUntil = channel.now() + DISTRUST.toNanos();
    return first;
  }

  public boolean isEmpty() {
    return pipeline.size() == 0 && pipeline.groups().isEmpty() && meters.isEmpty();
  }

  @Nullable Rule apply(FlowMod command, Version version, long at) {
    if (command.instructions().meter() != 0) {
      meters.require(command.instructions().meter());
    }
    return pipeline.apply(command, version, at);
  }

  /**
   * Carries out a FLOW_MOD or GROUP_MOD that the switch will not see, and so cannot refuse.
   *
   * @return the rule that it added, if it did
   * @throws OpenFlowException with nothing changed, if a switch with these ports would refuse it
   */
  public @Nullable Rule apply(byte[] message, Ports ports) {
    requireRoom(message);
    if (Kind.of(message) == Kind.GROUP_MOD) {
      GroupMod group = GroupMod.decode(message);
      if (group.command() != GroupMod.Command.DELETE) {
        group.requireFittingBuckets();
        group.buckets().forEach(bucket -> ports.requireOutputs(bucket.actions()));
      }
      pipeline.apply(group, channel.now());
      return null;
    }
    FlowMod command = FlowMod.decode(message);
    ports.requireOutputs(command.instructions().apply());
    ports.requireOutputs(command.instructions().write());
    return apply(command, Header.version(message), channel.now());
  }

  void requireRoom(byte[] message) {
    if (!budget.hasRoom(member) && !deletes(message)) {
      throw ErrorCode.TABLE_FULL.because(
          "the engine's memory for tables is used up; a larger heap (-Xmx) makes room");
    }
  }

  private static boolean deletes(byte[] message) {
    // Groups and meters number their commands alike.
    return Kind.of(message) == Kind.FLOW_MOD
        ? FlowMod.decode(message).command().deletes()
        : Reader.body(message).u16() == Meter.DELETE;
  }

  /**
   * Adds what an earlier run stored, and returns false if it is refused. An idle timeout starts
   * again.
   */
  public boolean restore(byte[] message, Duration age) {
    return restore(message, age, 0, 0);
  }

  /** Likewise, for a rule that has counted so much. */
  public boolean restore(byte[] message, Duration age, long packets, long bytes) {
    try {
      Rule rule = apply(message, channel.now() - age.toNanos());
      if (rule != null) {
        rule.count(
            Math.max(0, packets - rule.packets()),
            Math.max(0, bytes - rule.bytes()),
            channel.now());
        noteUnasked(rule.idleTimeout() == 0 ? rule : null);
      }
      return true;
    } catch (OpenFlowException e) {
      return false;
    }
  }

  private @Nullable Rule apply(byte[] message, long at) {
    switch (Kind.of(message)) {
      case FLOW_MOD -> {
        return apply(FlowMod.decode(message), Header.version(message), at);
      }
      case GROUP_MOD -> pipeline.apply(GroupMod.decode(message), at);
      case METER_MOD -> meters.apply(message);
      default -> throw new IllegalArgumentException(Kind.of(message) + " changes no table");
    }
    return null;
  }

  /** Deletes everything. The module must be introduced to the switch again, and hears no more. */
  public void clear() {
    handshake.revoke();
    proactiveRules = false;
    apply(FlowMod.delete(Match.ALL), Version.OF_13, channel.now());
    pipeline.apply(GroupMod.deleting(Group.ALL), channel.now());
    if (!meters.isEmpty()) {
      meters.apply(Meter.deletion(Version.OF_13, Meter.ALL));
    }
  }

  @Override
  public List<Copy> withSwitchMeters(List<Copy> copies) {
    return meters.isEmpty() ? copies : copies.stream().map(meters::onSwitch).toList();
  }

  /** Sends the module a message that needs no fence, in its version, if it knows of this switch. */
  public void deliver(byte[] message) {
    ModuleLink link = member.link();
    if (link != null && handshake.isMadeTo(link)) {
      try {
        Translator.translate(message, version()).forEach(it -> link.send(0, channel.id(), it));
      } catch (OpenFlowException e) {
        channel.report(
            "not_translated", () -> Kind.of(message) + " for " + member + ": " + e.getMessage());
      }
    }
  }

  /** Sends the module a PORT_STATUS, if it wants those of that reason. */
  public void deliverPortStatus(byte[] message) {
    if (settings.wants(ConnectionSettings.Topic.PORT_STATUS, Reader.body(message).u8())) {
      deliver(message);
    }
  }

  /** Whether the module has asked for the packets whose TTL runs out in its tables. */
  public boolean wantsExpiredPackets() {
    return settings.wants(ConnectionSettings.Topic.PACKET_IN, PacketIn.INVALID_TTL);
  }

  /** Whether the module wants to hear of this rule's removal. */
  public boolean wantsReport(Rule rule, FlowRemoved.Reason reason) {
    return (rule.flags() & FlowMod.SEND_FLOW_REMOVED) != 0
        && handshake.isMadeTo(member.link())
        && settings.wants(ConnectionSettings.Topic.FLOW_REMOVED, reason.ordinal());
  }

  private void tell(Consumer<Listener> news) {
    long footprint = pipeline.footprint() + meters.footprint();
    budget.charge(member, footprint - charged);
    charged = footprint;
    news.accept(listener);
  }

  private final class Changes implements Pipeline.Listener {
    @Override
    public void added(Rule rule) {
      tell(it -> it.added(ModuleTables.this, rule));
    }

    @Override
    public void renewed(Rule rule) {
      tell(it -> it.renewed(ModuleTables.this, rule));
    }

    @Override
    public void modified(Rule rule) {
      tell(it -> it.modified(ModuleTables.this, rule));
    }

    @Override
    public void removed(Rule rule, FlowRemoved.Reason reason) {

      tell(it -> it.removed(ModuleTables.this, rule, reason));
    }

    @Override
    public void resetting(Rule rule) {
      listener.resetting(ModuleTables.this, rule);
    }

    @Override
    public void groupChanged(int id) {
      tell(it -> it.groupChanged(ModuleTables.this, id));
    }
  }
}
