package org.netengine.caos.tables;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Member;
import org.netengine.flow.action.Copy;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;

/**
 * One switch as one module believes it to be. The module's commands change this and nothing else.
 */
public final class ModuleTables {
  /** Hears of each change to any module's tables on a switch, after it is made. */
  public interface Listener {
    void added(ModuleTables tables, Rule rule, @Nullable Rule replaced);

    void modified(ModuleTables tables, Rule rule);

    void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason);

    void groupChanged(ModuleTables tables, int id);

    void metersChanged(ModuleTables tables, byte[] meterMod);
  }

  private final Member member;
  private final SwitchChannel channel;
  private final Listener listener;
  private final Pipeline pipeline;
  private final Expiry expiry;
  private final Meters meters;
  private final Introduction introduction = new Introduction();
  private Settings settings = new Settings();
  private int idleRules;

  public ModuleTables(
      Member member, SwitchChannel channel, MeterIds meterIds, int maxRules, Listener listener) {
    this.member = member;
    this.channel = channel;
    this.listener = listener;
    pipeline = new Pipeline(new Changes(), maxRules);
    expiry = new Expiry(pipeline);
    meters = new Meters(channel, meterIds, pipeline, this::deliver);
  }

  public Member member() {
    return member;
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  public Meters meters() {
    return meters;
  }

  public Introduction introduction() {
    return introduction;
  }

  public Settings settings() {
    return settings;
  }

  /** A new connection starts with the default role and configuration. */
  public void resetSettings() {
    settings = new Settings();
  }

  /** The version in which the module sees this switch. */
  public Version version() {
    return member.versionFor(channel.version());
  }

  public boolean isEmpty() {
    return pipeline.size() == 0 && pipeline.groups().isEmpty() && meters.isEmpty();
  }

  private @Nullable Rule apply(FlowMod command, Version version) {
    if (command.instructions().meter() != 0) {
      meters.require(command.instructions().meter());
    }
    return pipeline.apply(command, version, channel.now());
  }

  /**
   * Carries out a FLOW_MOD, GROUP_MOD or METER_MOD.
   *
   * @return the rule that it added, if it did
   * @throws OpenFlowException with nothing changed, if a switch would refuse it
   */
  public @Nullable Rule apply(byte[] message) {
    switch (Kind.of(message)) {
      case FLOW_MOD -> {
        return apply(FlowMod.decode(message), Header.version(message));
      }
      case GROUP_MOD -> pipeline.apply(GroupMod.decode(message), channel.now());
      case METER_MOD -> {
        meters.apply(message);
        listener.metersChanged(this, message);
      }
      default -> throw new IllegalArgumentException(Kind.of(message) + " changes no table");
    }
    return null;
  }

  /** Deletes everything. The module must be introduced to the switch again, and hears no more. */
  public void clear() {
    introduction.revoke();
    apply(FlowMod.delete(Match.ALL), Version.OF_13);
    pipeline.apply(GroupMod.deleting(Group.ALL), channel.now());
    if (!meters.isEmpty()) {
      apply(Meter.deletion(Version.OF_13, Meter.ALL));
    }
  }

  /** The copies, with the switch's meter ids in place of the module's. */
  public List<Copy> onSwitch(List<Copy> copies) {
    return meters.isEmpty() ? copies : copies.stream().map(meters::onSwitch).toList();
  }

  /** Whether some rule's life depends on knowing when it was last used. */
  public boolean hasIdleRules() {
    return idleRules > 0;
  }

  /** Whether some rule has idled out unless the switch saw a packet for it. */
  public boolean awaitsCounters() {
    return expiry.hasDoubts();
  }

  /** Removes the rules whose time is up. Their counters are right up to {@code countedUntil}. */
  public void expire(long countedUntil) {
    expiry.expire(channel.now(), countedUntil);
  }

  /** Sends the module a message that needs no fence, in its version, if it knows of this switch. */
  public void deliver(byte[] message) {
    ModuleLink link = member.link();
    if (link != null && introduction.isMadeTo(link)) {
      try {
        Translator.translate(message, version()).forEach(it -> link.send(0, channel.id(), it));
      } catch (OpenFlowException e) {
        channel.report(
            "not_translated", () -> Kind.of(message) + " for " + member + ": " + e.getMessage());
      }
    }
  }

  /** Whether the module wants to hear of this rule's removal. */
  public boolean wantsReport(Rule rule, FlowRemoved.Reason reason) {
    return (rule.flags() & FlowMod.SEND_FLOW_REMOVED) != 0
        && introduction.isMadeTo(member.link())
        && settings.wants(Settings.Topic.FLOW_REMOVED, reason.ordinal());
  }

  private final class Changes implements Pipeline.Listener {
    @Override
    public void added(Rule rule, @Nullable Rule replaced) {
      idleRules += idles(rule) - idles(replaced);
      expiry.watch(rule);
      listener.added(ModuleTables.this, rule, replaced);
    }

    @Override
    public void modified(Rule rule) {
      listener.modified(ModuleTables.this, rule);
    }

    @Override
    public void removed(Rule rule, FlowRemoved.Reason reason) {
      idleRules -= idles(rule);
      listener.removed(ModuleTables.this, rule, reason);
    }

    @Override
    public void groupChanged(int id) {
      listener.groupChanged(ModuleTables.this, id);
    }

    private static int idles(@Nullable Rule rule) {
      return rule == null || rule.idleTimeout() == 0 ? 0 : 1;
    }
  }
}
