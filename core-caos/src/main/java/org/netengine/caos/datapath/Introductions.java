package org.netengine.caos.datapath;

import java.time.Duration;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.spec.Recovery;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Conversation;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.caos.tables.Introduction;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;

/** Tells modules of a switch when they may see it, and that it is gone when they may not. */
public final class Introductions {
  /** How long a proactive module's packets wait for its first rules, if it has no fences. */
  private static final Duration SETTLING = Duration.ofMillis(500);

  /** What introductions need from the engine. */
  public interface Host {
    /** Whether the specification in force, or the next, declares the module proactive. */
    boolean isProactive(Member member);

    /** A proactive module has installed its first rules on some switch. */
    void settled();
  }

  private final SwitchChannel channel;
  private final Ports ports;
  private final Roster roster;
  private final Host host;
  private final Runnable replan;
  private boolean leaving;

  Introductions(SwitchChannel channel, Ports ports, Roster roster, Host host, Runnable replan) {
    this.replan = replan;
    this.channel = channel;
    this.ports = ports;
    this.roster = roster;
    this.host = host;
  }

  /** Makes what the module knows of the switch agree with what it should. */
  void update(ModuleTables tables) {
    Member member = tables.member();
    Conversation conversation = member.conversation();
    Introduction introduction = tables.introduction();
    if (conversation == null) {
      return;
    }
    ModuleLink link = conversation.link();
    boolean visible = channel.isConnected() && roster.cast().shows(member.name(), channel.id());
    boolean due =
        visible
            && !introduction.isMadeTo(link)
            && member.isAlive()
            && !roster.isRetired(member)
            && canDescribe(tables.version());
    if (introduction.isKnownTo(link) && (due || !visible)) {
      if (!leaving || link.backend().reach() == Backend.Reach.ONE_ENGINE) {
        link.sendSwitchDown(channel.id());
      }
      introduction.end();
      // Where a new specification only hides the switch, its events finish under the old one.
      if (due || !channel.isConnected()) {
        conversation.withdraw(channel.id());
      }
    }
    if (due) {
      introduce(tables, conversation);
    }
  }

  /** Runs a task in which only the modules of this one engine hear that the switch is gone. */
  void whileLeaving(Runnable task) {
    leaving = true;
    try {
      task.run();
    } finally {
      leaving = false;
    }
  }

  /** Introduces a module that knows the switch once more. */
  void repeat(ModuleTables tables) {
    Conversation conversation = tables.member().conversation();
    if (conversation != null && tables.introduction().isMadeTo(conversation.link())) {
      introduce(tables, conversation);
    }
  }

  private void introduce(ModuleTables tables, Conversation conversation) {
    byte[] features = features(tables.version(), 0);
    tables.resetSettings();
    Runnable complete = tables.introduction().begin(conversation.link());
    if (!host.isProactive(tables.member())) {
      conversation.link().send(0, channel.id(), features);
      complete.run();
      return;
    }
    // Its misses abstain, so they must wait until its rules are there.
    int attempt = tables.introduction().attempt();
    conversation.tell(
        channel.id(),
        features,
        tables.member().spec().fences() ? tables.member().timeout() : SETTLING,
        threw -> {
          if (threw && !tables.member().recoversBy(Recovery.Ignore.class)) {
            tables.introduction().fail(attempt);
          } else {
            complete.run();
          }
          replan.run();
          host.settled();
        });
  }

  /** OpenFlow 1.0 lists the ports among the features. */
  boolean canDescribe(Version version) {
    return channel.isConnected()
        && !channel.screen().holdsBack(channel.id())
        && (version != Version.OF_10 || ports.areKnown());
  }

  /** The features of the connected switch. */
  byte[] features(Version version, int xid) {
    SwitchLink link = channel.link();
    if (link == null) {
      throw ErrorCode.NOT_PERMITTED.because("the switch is not connected");
    }
    return Translator.features(link.features(), ports.all(), version, xid);
  }
}
