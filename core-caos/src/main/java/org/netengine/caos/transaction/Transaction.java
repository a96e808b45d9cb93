package org.netengine.caos.transaction;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.cache.Silence;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Conversation;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Evaluation;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Seat;
import org.netengine.caos.tables.Meter;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.action.Copy;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Fields;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** One PACKET_IN, from its arrival until its result has left. */
final class Transaction implements Oracle {
  private static final int MAX_PACKET_OUTS = 1024;

  private final Transactions queue;
  private final long number;
  private final long startedAt;
  private final Packet arrived;
  private final List<Answerable> questions = new ArrayList<>(2);
  private final List<Silence> silences = new ArrayList<>(1);
  private final List<OwnPacket> ownPackets = new ArrayList<>(0);
  private final List<Runnable> afterwards = new ArrayList<>(0);
  private List<Conflict> conflicts = List.of();
  private PacketIn event;
  private boolean counted;
  private boolean relayed;
  private boolean finished;
  private @Nullable Verdict result;
  private int packetOuts;

  Transaction(Transactions queue, PacketIn event, long number) {
    this.queue = queue;
    this.event = event;
    this.number = number;
    arrived = event.packet();
    startedAt = queue.channel().now();
  }

  /** Grows with each packet of the switch. */
  long number() {
    return number;
  }

  /** What it has in common with the other packets of its flow. */
  Bits flow() {
    return arrived.headers().and(Fields.flowMask(arrived.headers()));
  }

  /** Whether it has waited so long, or will, that other flows should go ahead. */
  boolean isOverdue() {
    if (channel().now() - startedAt >= Conversation.BEHIND) {
      return true;
    }
    for (Answerable question : questions) {
      if (question.isOverdue()) {
        return true;
      }
    }
    return false;
  }

  Ports ports() {
    return queue.ports();
  }

  PacketIn event() {
    return event;
  }

  SwitchChannel channel() {
    return queue.channel();
  }

  /** Puts the packet through the plan in force. */
  void evaluate() {
    relayed = false;
    if (arrived.hasStackedTags()) {
      queue
          .tagDepth()
          .whenCurrent(
              () -> {
                event = event.withTagDepth(queue.tagDepth().depth());
                runPlan();
              });
    } else {
      runPlan();
    }
  }

  /** Likewise, for a packet that a composed rule has counted before its TTL ran out there. */
  void evaluateExpired() {
    counted = true;
    evaluate();
  }

  private void runPlan() {
    TracedPacket packet = TracedPacket.of(event.packet(), Trace.NONE);
    proceed(
        () -> Evaluation.run(queue.plan().root(), packet, queue.policies(), this, this::finish));
  }

  /** Takes a step. If that fails, the packet is dropped, so that it holds up none behind it. */
  void proceed(Runnable step) {
    try {
      step.run();
    } catch (OpenFlowException e) {
      channel().report("packet_not_sent", () -> String.valueOf(e.getMessage()));
      finish(new Verdict.Drop(List.of("(the engine)"), true));
    } catch (RuntimeException e) {
      finish(new Verdict.Drop(List.of("(the engine)"), true));
      throw e;
    }
  }

  /** Hands the switch's own message to the module that owns the switch. */
  void relay(ModuleTables owner, byte[] message) {
    relayed = true;
    ask(new Relay(this, owner, message));
  }

  @Override
  public void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then) {
    PacketVisit visit = newVisit();
    Seat.Reading reading = seat.read(packet, visit);
    Seat.Need need = seat.need(reading);
    if (need == Seat.Need.PATIENCE && channel().isConnected()) {
      seat.holder().introduction().await(() -> proceed(() -> decide(seat, packet, then)));
      return;
    }
    credit(visit);
    Outcome.Punt punt = reading.outcome().punt();
    if (!reading.tables().meters().admit(visit, event.totalLength())) {
      then.accept(seat.verdict(reading.tables(), List.of(), true));
    } else if (need != Seat.Need.NOTHING && event.packet().expiresIn(packet.rewrite())) {
      // An earlier module has used up its TTL, so it never gets here.
      then.accept(Verdict.ABSTAIN);
    } else {
      Runnable rest =
          need == Seat.Need.NOTHING
              ? () -> then.accept(seat.verdict(reading))
              : punt != null && event.packet().expiresIn(punt.packet().rewrite())
                  ? () -> then.accept(unasked(seat, reading))
                  : () -> consult(seat, packet, reading, need, then);
      showExpiry(reading.tables(), packet, visit.expiry(), rest);
    }
  }

  /** The verdict on a packet that does not reach the module that its tables send it to. */
  private static Verdict unasked(Seat seat, Seat.Reading reading) {
    return seat.verdict(reading.tables(), reading.outcome().copies(), true);
  }

  private void showExpiry(
      ModuleTables tables, TracedPacket entered, Outcome.@Nullable Punt expiry, Runnable then) {
    Member member = tables.member();
    if (expiry != null
        && tables.wantsExpiredPackets()
        && member.isAlive()
        && tables.introduction().isMadeTo(member.link())
        && !event.packet().expiresIn(entered.rewrite())
        && tables.meters().admit(Meter.CONTROLLER, event.totalLength())) {
      ask(new ExpiredPacket(this, tables, expiry, then));
    } else {
      then.run();
    }
  }

  private void consult(
      Seat seat,
      TracedPacket packet,
      Seat.Reading reading,
      Seat.Need need,
      Consumer<Verdict> then) {
    ModuleTables tables = seat.holder();
    Conversation conversation = tables.member().conversation();
    if (need != Seat.Need.ANSWER || conversation == null || !tables.member().isAlive()) {
      channel()
          .report("failed_closed", () -> "dropped a packet that needs module " + tables.member());
      then.accept(seat.failure());
    } else if (queue.isCrowded() && conversation.isBehind()) {
      channel()
          .report(
              "packet_shed",
              () -> "dropped a packet, as module " + tables.member() + " is far behind");
      then.accept(seat.failure());
    } else if (!tables.meters().admit(Meter.CONTROLLER, event.totalLength())) {
      then.accept(unasked(seat, reading));
    } else {
      ask(new Inquiry(this, seat, packet, reading.outcome(), then));
    }
  }

  @Override
  public boolean floods(int port) {
    return queue.ports().floods(port);
  }

  @Override
  public void settled(Conflict conflict) {
    conflicts = conflicts.isEmpty() ? new ArrayList<>() : conflicts;
    conflicts.add(conflict);
  }

  private void ask(Answerable question) {
    questions.add(question);
    Objects.requireNonNull(question.tables.member().conversation()).ask(question);
  }

  PacketVisit newVisit() {
    return new PacketVisit(queue.ports());
  }

  void credit(Visit visit) {
    if (!counted) {
      visit.credit(event.totalLength(), channel().now());
    }
  }

  void noteSilence(Silence silence) {
    silences.add(silence);
  }

  void reportSkipped(Member member) {
    channel()
        .report(
            "missing_fence", () -> "module " + member + " fenced later events but not this one");
  }

  void countCommand() {
    if (++packetOuts > MAX_PACKET_OUTS) {
      throw ErrorCode.NOT_PERMITTED.because(
          "the limit is " + MAX_PACKET_OUTS + " PACKET_OUTs for one event");
    }
  }

  void hold(OwnPacket packet) {
    ownPackets.add(packet);
    if (relayed) {
      queue.advance(this);
    }
  }

  /** A relayed event has no result of the core's. */
  void finish(@Nullable Verdict verdict) {
    if (!finished) {
      result = verdict;
      finished = true;
      queue.advance(this);
    }
  }

  List<Answerable> questions() {
    return questions;
  }

  void afterwards(Runnable task) {
    afterwards.add(task);
  }

  boolean isFinished() {
    return finished;
  }

  /** Sends what can leave, now that no earlier event waits. */
  void release() {
    if (finished && result != null) {
      if (!counted) {
        queue.cache().offer(event.packet().headers(), silences);
      }
      sendResult(result);
      if (!conflicts.isEmpty()) {
        queue.policies().conflicts().note(conflicts, event.packet(), queue.plan(), channel());
      }
    }
    if ((finished || relayed) && !ownPackets.isEmpty()) {
      List<String> droppers = result instanceof Verdict.Drop drop ? drop.modules() : List.of();
      ownPackets.stream()
          .filter(packet -> !packet.isBarredBy(droppers))
          .forEach(packet -> packet.send().run());
      ownPackets.clear();
    }
    if (finished) {
      afterwards.forEach(Runnable::run);
    }
  }

  private void sendResult(Verdict verdict) {
    List<Copy> wanted =
        verdict instanceof Verdict.Forward it && it.hasOutputs() ? it.copies() : List.of();
    List<Copy> copies = channel().screen().admit(channel().id(), ports(), event.packet(), wanted);
    if (!copies.isEmpty() || event.bufferId() != PacketIn.NO_BUFFER) {
      try {
        Emitter.packetOuts(event, copies, channel().version(), 0).forEach(channel()::send);
      } catch (OpenFlowException e) {
        channel().report("packet_not_sent", () -> String.valueOf(e.getMessage()));
      }
    }
    for (Answerable question : questions) {
      queue.recent().add(question, verdict, channel().now());
    }
  }
}
