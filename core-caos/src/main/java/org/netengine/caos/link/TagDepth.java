package org.netengine.caos.link;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.packet.Packet;

/**
 * Finds out under how many VLAN tags a switch looks. OpenFlow says under all, Open vSwitch looks
 * under one or two as it is configured, and no message tells. So a frame with three tags is put to
 * three rules, one for each Ethernet type that the switch may find, and their counters are read.
 */
public final class TagDepth {
  /** The switch may be configured anew at any time. */
  private static final long VALIDITY = Duration.ofSeconds(5).toNanos();

  /** Hardware brings its counters up to date about this often. */
  private static final Duration COUNTER_DELAY = Duration.ofSeconds(1);

  private static final int LOCAL_EXPERIMENTAL = 0x88B5;
  private static final int EVERY_TAG = Integer.MAX_VALUE;
  private static final int RULE_SECONDS = 10;

  /** What follows the first, second and third tag. */
  private static final List<Integer> TYPES =
      List.of(EtherType.VLAN, EtherType.SERVICE_VLAN, LOCAL_EXPERIMENTAL);

  private static final List<Integer> DEPTHS = List.of(1, 2, EVERY_TAG);
  private static final long COOKIE = CoreRules.cookie(1L << 39);

  private final SwitchChannel channel;
  private final Runnable changed;
  private final List<Runnable> waiting = new ArrayList<>();
  private int depth = 1;
  private long validUntil = Long.MIN_VALUE;
  private boolean probing;
  private boolean required;

  public TagDepth(SwitchChannel channel, Runnable changed) {
    this.channel = channel;
    this.changed = changed;
  }

  /** The latest finding, and 1 before the first. */
  public int depth() {
    return depth;
  }

  /** Forgets the finding's age, as the switch has connected anew. */
  public void expire() {
    validUntil = Long.MIN_VALUE;
    required = false;
  }

  /** Notes that some rule rests on {@link #depth}. */
  public void require() {
    required = true;
  }

  /** Probes the switch if some rule has come to rest on a depth that was only assumed. */
  public void probeIfRequired() {
    if (required && validUntil == Long.MIN_VALUE && !probing) {
      whenCurrent(() -> {});
    }
  }

  /** Runs a task once {@link #depth} rests on a recent probe. */
  public void whenCurrent(Runnable task) {
    if (channel.now() < validUntil || !channel.isConnected()) {
      task.run();
      return;
    }
    waiting.add(task);
    if (!probing) {
      probing = true;
      new Probe().start();
    }
  }

  private void conclude(int found) {
    probing = false;
    if (channel.isConnected()) {
      if (found == 0) {
        channel.report(
            "tag_depth_unknown",
            () -> "it did not count a probe, and is taken to look under all VLAN tags");
      }
      validUntil = channel.now() + VALIDITY;
      int before = depth;
      depth = found == 0 ? EVERY_TAG : found;
      if (depth != before) {
        changed.run();
      }
    }
    List<Runnable> tasks = List.copyOf(waiting);
    waiting.clear();
    tasks.forEach(Runnable::run);
  }

  private final class Probe {
    /** A locally administered address that no host can guess. */
    private final long address = 0x0200_0000_0000L | ThreadLocalRandom.current().nextLong(1L << 40);

    private final Match all = Match.builder().exact(Field.ETH_SRC, address).build();
    private boolean refused;
    private int found;

    void start() {
      for (int type : TYPES) {
        FlowMod rule =
            FlowMod.add(matchOn(type), FlowMod.MAX_PRIORITY, List.of())
                .withCookie(COOKIE)
                .withTimeouts(0, RULE_SECONDS);
        channel.command(rule.encode(channel.version(), 0), error -> refused = true);
      }
      channel.barrier(
          () -> {
            if (refused) {
              finish();
            } else {
              sendFrame();
            }
          });
    }

    private Match matchOn(int type) {
      return all.toBuilder().exact(Field.ETH_TYPE, type).build();
    }

    private void sendFrame() {
      Writer frame = new Writer().number(6, address).number(6, address).u16(EtherType.SERVICE_VLAN);
      TYPES.forEach(type -> frame.u16(1).u16(type));
      Packet packet = new Packet(frame.pad(46).toBytes(), Port.CONTROLLER);
      channel.command(
          PacketOut.of(packet, List.of(Action.output(Port.TABLE))).encode(channel.version(), 0),
          error -> refused = true);
      channel.barrier(() -> read(true));
    }

    private void read(boolean mayRepeat) {
      channel.readRules(
          all,
          this::note,
          whole -> {
            if (found == 0 && whole && mayRepeat && !refused) {
              channel.loop().schedule(COUNTER_DELAY, () -> read(false));
            } else {
              finish();
            }
          });
    }

    private void note(FlowStats rule) {
      int at = TYPES.indexOf((int) rule.filter().match().value().get(Field.ETH_TYPE));
      if (rule.cookie() == COOKIE && rule.packets() > 0 && at >= 0) {
        found = DEPTHS.get(at);
      }
    }

    private void finish() {
      TYPES.forEach(
          type -> channel.send(FlowMod.deleteStrict(matchOn(type), FlowMod.MAX_PRIORITY)));
      conclude(found);
    }
  }
}
