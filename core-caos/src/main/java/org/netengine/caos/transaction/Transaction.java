package org.netengine.caos.transaction;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.cache.Silence;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.Member;
import org.netengine.caos.plan.Evaluation;
import org.netengine.caos.plan.Oracle;
import org.netengine.caos.plan.Seat;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.caos.tables.Visit;
import org.netengine.flow.action.Copy;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** One PACKET_IN, from its arrival until its result has left. */
final class Transaction implements Oracle {
  private static final int MAX_PACKET_OUTS = 1024;

  private final Transactions queue;
  private final PacketIn event;
  private final List<Answerable> questions = new ArrayList<>(2);
  private final List<Silence> silences = new ArrayList<>(1);
  private final List<OwnPacket> ownPackets = new ArrayList<>(0);
  private final List<Runnable> afterwards = new ArrayList<>(0);
  private List<Conflict> conflicts = List.of();
  private boolean relayed;
  private boolean finished;
  private @Nullable Verdict result;
  private int packetOuts;

  Transaction(Transactions queue, PacketIn event) {
    this.queue = queue;
    this.event = event;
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
    Visit visit = newVisit();
    Seat.Reading reading = seat.read(packet, visit);
    Seat.Need need = seat.need(reading);
    if (need == Seat.Need.PATIENCE && channel().isConnected()) {
      seat.holder().introduction().await(() -> proceed(() -> decide(seat, packet, then)));
      return;
    }
    credit(visit);
    switch (need) {
      case NOTHING -> then.accept(seat.verdict(reading));
      case ANSWER -> ask(new Inquiry(this, seat, packet, reading.outcome(), then));
      default -> {
        channel()
            .report(
                "failed_closed",
                () -> "dropped a packet that needs module " + seat.holder().member());
        then.accept(seat.failure());
      }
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

  Visit newVisit() {
    return new Visit(queue.ports());
  }

  void credit(Visit visit) {
    visit.credit(event.totalLength(), channel().now());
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
      queue.advance();
    }
  }

  /** A relayed event has no result of the core's. */
  void finish(@Nullable Verdict verdict) {
    if (!finished) {
      result = verdict;
      finished = true;
      queue.advance();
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
      queue.cache().offer(event.packet().headers(), silences);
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
    List<Copy> copies =
        verdict instanceof Verdict.Forward it && it.hasOutputs() ? it.copies() : List.of();
    // A PACKET_OUT with no actions frees the switch's buffer.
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
