package org.netengine.caos.packetin;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.Target;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ConflictLog;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;

/** The packets of one switch that are in flight. */
public final class PacketTransactions {
  private final SwitchChannel channel;
  private final Ports ports;
  private final Supplier<Target> target;
  private final ConflictLog conflicts;
  private final Backlog backlog;
  private final Supplier<BoundPlan> plan;
  private final TagDepth tagDepth;
  private final ReleaseOrder queue;
  private final RecentPackets recent = new RecentPackets();
  private long count;

  public PacketTransactions(
      SwitchChannel channel,
      Ports ports,
      TagDepth tagDepth,
      Supplier<Target> target,
      ConflictLog conflicts,
      Backlog backlog,
      Supplier<BoundPlan> plan) {
    this.channel = channel;
    this.ports = ports;
    this.target = target;
    this.conflicts = conflicts;
    this.backlog = backlog;
    this.plan = plan;
    this.tagDepth = tagDepth;
    queue = new ReleaseOrder(backlog::leave);
  }

  public int size() {
    return queue.size();
  }

  /** Puts a packet through the plan in force. */
  public void evaluate(PacketIn event) {
    start(event, PacketTransaction::evaluate);
  }

  /** Takes a packet whose TTL ran out in a composed rule, which has done nothing else to it. */
  public void evaluateExpired(PacketIn event) {
    start(event, PacketTransaction::evaluateExpired);
  }

  /** Hands the switch's message to the module that owns the switch, which must be connected. */
  public void relay(PacketIn event, byte[] message, ModuleTables owner) {
    start(event, transaction -> transaction.relay(owner, message));
  }

  private void start(PacketIn event, Consumer<PacketTransaction> begin) {
    if (!backlog.admit(queue.size())) {
      channel.report(
          "packet_shed", () -> "dropped a packet, as " + queue.size() + " are waiting for modules");
      return;
    }
    PacketTransaction transaction = new PacketTransaction(this, event, ++count);
    queue.add(transaction);
    begin.accept(transaction);
    if (queue.delayedCount() > 0) {
      queue.advance();
    }
  }

  void advance(PacketTransaction changed) {
    queue.advance(changed);
  }

  /** Lets other flows pass the packets that have become overdue. */
  public void tick() {
    queue.advance();
  }

  /** Whether the packets that wait for slow modules threaten to leave no room for the others. */
  boolean isCrowded() {
    return queue.delayedCount() >= Backlog.MAX_FOR_SWITCH / 4 * 3;
  }

  /** Runs a task once the packets that are now in flight have left. */
  public void afterAll(Runnable task) {
    queue.afterAll(task);
  }

  /**
   * Runs a task once the packets that a module has sent have left. It does not wait behind an event
   * that the module has yet to fence, or may yet be asked about, as the module may be waiting for
   * this task.
   */
  public void afterOutputOf(ModuleState member, Runnable task) {
    int[] missing = {1};
    Runnable arrive =
        () -> {
          if (--missing[0] == 0) {
            task.run();
          }
        };
    for (PacketTransaction transaction : queue) {
      List<PacketEvent> own =
          transaction.questions().stream().filter(it -> it.tables.member().equals(member)).toList();
      if (own.isEmpty() ? !transaction.isFinished() : own.stream().anyMatch(PacketEvent::isOpen)) {
        break;
      }
      if (!own.isEmpty()) {
        missing[0]++;
        transaction.afterwards(arrive);
      }
    }
    arrive.run();
  }

  /**
   * Takes a PACKET_OUT that names no open event. If it is about a packet in flight or one that was
   * dropped, it shares that packet's fate.
   */
  public void sendLoose(int nxid, PacketOut command, OwnPacket packet) {
    PacketEvent related = null;
    for (PacketTransaction transaction : queue) {
      for (PacketEvent question : transaction.questions()) {
        if (question.isOpen()
            && question.tables.member().equals(packet.sender())
            && question.takeAsVerdict(command)) {
          return;
        }
        related =
            question.isAbout(command) || (nxid != 0 && question.nxid() == nxid)
                ? question
                : related;
      }
    }
    if (related != null) {
      related.hold(packet);
    } else {
      sendLate(nxid, packet);
    }
  }

  /**
   * Sends a packet that answers an event which is over, unless another module dropped that event's.
   */
  public void sendLate(int nxid, OwnPacket packet) {
    if (!packet.isBarredBy(recent.droppers(nxid, channel.now()))) {
      packet.send().run();
    }
  }

  /**
   * Whether a module may send these bytes as a packet of its own, now that their turn has come.
   * They may be those of an earlier event, which it has kept or answers late.
   */
  public boolean admitOwn(ModuleTables sender, int nxid, byte[] frame) {
    List<RecentPackets.Unanswered> asked = recent.unansweredBy(sender.member(), frame);
    if (!asked.isEmpty() && sender.noteLateAnswer()) {
      target().forgetSilencesOf(sender.member());
    }
    return asked.stream().noneMatch(it -> it.forwarded() && it.nxid() == nxid)
        && !OwnPacket.bars(recent.droppers(frame, channel.now()), sender.member());
  }

  SwitchChannel channel() {
    return channel;
  }

  Ports ports() {
    return ports;
  }

  TagDepth tagDepth() {
    return tagDepth;
  }

  Target target() {
    return target.get();
  }

  ConflictLog conflicts() {
    return conflicts;
  }

  BoundPlan plan() {
    return plan.get();
  }

  RecentPackets recent() {
    return recent;
  }
}
