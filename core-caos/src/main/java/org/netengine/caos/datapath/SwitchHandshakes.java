package org.netengine.caos.datapath;

import java.time.Duration;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.SwitchLink;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.FenceTracker;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.caos.vswitch.SwitchHandshake;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;

/** Tells modules of a switch when they may see it, and that it is gone when they may not. */
public final class SwitchHandshakes {
  /** How long a proactive module's packets wait for its first rules, if it has no fences. */
  private static final Duration SETTLING = Duration.ofMillis(500);

  /** What introductions need from the engine. */
  public interface Host {
    /** Whether the specification in force, or the next, declares the module proactive. */
    boolean isProactive(ModuleState member);

    /** A proactive module has installed its first rules on some switch. */
    void settled();
  }

  private final SwitchChannel channel;
  private final Ports ports;
  private final ModuleRegistry registry;
  private final Host host;
  private final Runnable replan;
  private boolean leaving;

  SwitchHandshakes(
      SwitchChannel channel, Ports ports, ModuleRegistry registry, Host host, Runnable replan) {
    this.replan = replan;
    this.channel = channel;
    this.ports = ports;
    this.registry = registry;
    this.host = host;
  }

  /** Makes what the module knows of the switch agree with what it should. */
  void update(ModuleTables tables) {
    ModuleState member = tables.member();
    FenceTracker fenceTracker = member.fenceTracker();
    SwitchHandshake handshake = tables.handshake();
    if (fenceTracker == null) {
      return;
    }
    ModuleLink link = fenceTracker.link();
    boolean visible =
        channel.isConnected() && registry.activeSpec().shows(member.name(), channel.id());
    boolean due =
        visible
            && !handshake.isMadeTo(link)
            && member.isAlive()
            && !registry.isRetired(member)
            && canDescribe(tables.version());
    if (handshake.isKnownTo(link) && (due || !visible)) {
      if (!leaving || link.backend().reach() == Backend.Reach.ONE_ENGINE) {
        link.sendSwitchDown(channel.id());
      }
      handshake.end();
      // Where a new specification only hides the switch, its events finish under the old one.
      if (due || !channel.isConnected()) {
        fenceTracker.withdraw(channel.id());
      }
    }
    if (due) {
      introduce(tables, fenceTracker);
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
    FenceTracker fenceTracker = tables.member().fenceTracker();
    if (fenceTracker != null && tables.handshake().isMadeTo(fenceTracker.link())) {
      introduce(tables, fenceTracker);
    }
  }

  private void introduce(ModuleTables tables, FenceTracker fenceTracker) {
    byte[] features = features(tables.version(), 0);
    tables.resetSettings();
    Runnable complete = tables.handshake().begin(fenceTracker.link());
    if (!host.isProactive(tables.member())) {
      fenceTracker.link().send(0, channel.id(), features);
      complete.run();
      return;
    }
    // Its misses abstain, so they must wait until its rules are there.
    int attempt = tables.handshake().attempt();
    fenceTracker.tell(
        channel.id(),
        features,
        tables.member().spec().fences() ? tables.member().timeout() : SETTLING,
        threw -> {
          if (threw && !tables.member().isIgnoredOnFailure()) {
            tables.handshake().fail(attempt);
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
