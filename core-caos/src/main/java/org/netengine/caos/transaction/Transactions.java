package org.netengine.caos.transaction;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.netengine.caos.cache.ComposedRules;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Policies;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;

/** The packets of one switch that are in flight. Their results leave in the order they came. */
public final class Transactions {
  private final SwitchChannel channel;
  private final Ports ports;
  private final ComposedRules cache;
  private final Policies policies;
  private final Backlog backlog;
  private final Supplier<Plan> plan;
  private final Deque<Transaction> queue = new ArrayDeque<>();
  private final RecentPackets recent = new RecentPackets();
  private boolean advancing;

  public Transactions(
      SwitchChannel channel,
      Ports ports,
      ComposedRules cache,
      Policies policies,
      Backlog backlog,
      Supplier<Plan> plan) {
    this.channel = channel;
    this.ports = ports;
    this.cache = cache;
    this.policies = policies;
    this.backlog = backlog;
    this.plan = plan;
  }

  public int size() {
    return queue.size();
  }

  /** Puts a packet through the plan in force. */
  public void evaluate(PacketIn event) {
    start(event, Transaction::evaluate);
  }

  /** Hands the switch's message to the module that owns the switch, which must be connected. */
  public void relay(PacketIn event, byte[] message, ModuleTables owner) {
    start(event, transaction -> transaction.relay(owner, message));
  }

  private void start(PacketIn event, Consumer<Transaction> begin) {
    if (!backlog.admit(queue.size())) {
      channel.report(
          "packet_shed", () -> "dropped a packet, as " + queue.size() + " are waiting for modules");
      return;
    }
    Transaction transaction = new Transaction(this, event);
    queue.add(transaction);
    begin.accept(transaction);
  }

  void advance() {
    if (advancing) {
      return;
    }
    advancing = true;
    try {
      while (!queue.isEmpty() && queue.element().isFinished()) {
        Transaction done = queue.remove();
        backlog.leave(queue.size());
        done.release();
      }
      if (!queue.isEmpty()) {
        queue.element().release();
      }
    } finally {
      advancing = false;
    }
  }

  /** Runs a task once the packets that are now in flight have left. */
  public void afterAll(Runnable task) {
    if (queue.isEmpty()) {
      task.run();
    } else {
      queue.getLast().afterwards(task);
    }
  }

  /**
   * Runs a task once the packets that a module has sent have left. It does not wait behind an event
   * that the module has yet to fence, or may yet be asked about, as the module may be waiting for
   * this task.
   */
  public void afterOutputOf(Member member, Runnable task) {
    Transaction last = null;
    for (Transaction transaction : queue) {
      List<Answerable> own =
          transaction.questions().stream().filter(it -> it.tables.member().equals(member)).toList();
      if (own.isEmpty() ? !transaction.isFinished() : own.stream().anyMatch(Answerable::isOpen)) {
        break;
      }
      last = own.isEmpty() ? last : transaction;
    }
    if (last == null) {
      task.run();
    } else {
      last.afterwards(task);
    }
  }

  /**
   * Takes a PACKET_OUT that names no open event. If it is about a packet in flight or one that was
   * dropped, it shares that packet's fate.
   */
  public void sendLoose(int nxid, PacketOut command, OwnPacket packet) {
    Answerable related = null;
    for (Transaction transaction : queue) {
      for (Answerable question : transaction.questions()) {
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
      cache.forgetSilencesOf(sender.member());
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

  ComposedRules cache() {
    return cache;
  }

  Policies policies() {
    return policies;
  }

  Plan plan() {
    return plan.get();
  }

  RecentPackets recent() {
    return recent;
  }
}
