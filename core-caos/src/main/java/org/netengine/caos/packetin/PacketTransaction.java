package org.netengine.caos.packetin;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.link.Ports;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.module.FenceTracker;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.Silence;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.CounterTrail;
import org.netengine.composition.eval.Evaluation;
import org.netengine.composition.eval.Oracle;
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
final class PacketTransaction implements Oracle<ModuleTables> {
  private static final int MAX_PACKET_OUTS = 1024;

  private final PacketTransactions queue;
  private final long number;
  private final long startedAt;
  private final Packet arrived;
  private final List<PacketEvent> questions = new ArrayList<>(2);
  private final List<Silence> silences = new ArrayList<>(1);
  private final List<OwnPacket> ownPackets = new ArrayList<>(0);
  private final List<Runnable> afterwards = new ArrayList<>(0);
  private List<Conflict> conflicts = List.of();
  private PacketIn event;
  private BoundPlan plan;
  private boolean counted;
  private boolean relayed;
  private boolean finished;
  private @Nullable Verdict result;
  private int packetOuts;

  PacketTransaction(PacketTransactions queue, PacketIn event, long number) {
    this.queue = queue;
    this.event = event;
    this.number = number;
    arrived = event.packet();
    plan = queue.plan();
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
    if (channel().now() - startedAt >= FenceTracker.BEHIND) {
      return true;
    }
    for (PacketEvent question : questions) {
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
    plan = queue.plan();
    proceed(() -> Evaluation.run(plan, packet, this, this::finish));
  }

  /** Decides a call anew, with whoever holds it now under the plan that the packet began in. */
  void decideAgain(BoundCall<ModuleTables> call, TracedPacket packet, Consumer<Verdict> then) {
    proceed(() -> decide(plan.bind(call.call()), packet, then));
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
    ask(new RelayedPacket(this, owner, message));
  }

  @Override
  public void decide(
      BoundCall<ModuleTables> boundCall, TracedPacket packet, Consumer<Verdict> then) {
    PacketTrail visit = newVisit();
    BoundCall.Reading<ModuleTables> reading = boundCall.read(packet, visit);
    BoundCall.Need need = boundCall.need(reading);
    if (need == BoundCall.Need.PATIENCE && channel().isConnected()) {
      boundCall.holder().handshake().await(() -> decideAgain(boundCall, packet, then));
      return;
    }
    credit(visit);
    Outcome.Punt punt = reading.outcome().punt();
    if (!reading.tables().meters().admit(visit, event.totalLength())) {
      then.accept(boundCall.verdict(reading.tables(), List.of(), true));
    } else if (need != BoundCall.Need.NOTHING && event.packet().expiresIn(packet.rewrite())) {
      // An earlier module has used up its TTL, so it never gets here.
      then.accept(Verdict.ABSTAIN);
    } else {
      Runnable rest =
          need == BoundCall.Need.NOTHING
              ? () -> then.accept(boundCall.verdict(reading))
              : punt != null && event.packet().expiresIn(punt.packet().rewrite())
                  ? () -> then.accept(unasked(boundCall, reading))
                  : () -> consult(boundCall, packet, reading, need, then);
      showExpiry(reading.tables(), packet, visit.expiry(), rest);
    }
  }

  /** The verdict on a packet that does not reach the module that its tables send it to. */
  private static Verdict unasked(
      BoundCall<ModuleTables> boundCall, BoundCall.Reading<ModuleTables> reading) {
    return boundCall.verdict(reading.tables(), reading.outcome().copies(), true);
  }

  private void showExpiry(
      ModuleTables tables, TracedPacket entered, Outcome.@Nullable Punt expiry, Runnable then) {
    ModuleState member = tables.member();
    if (expiry != null
        && tables.wantsExpiredPackets()
        && member.isAlive()
        && tables.handshake().isMadeTo(member.link())
        && !event.packet().expiresIn(entered.rewrite())
        && tables.meters().admit(Meter.CONTROLLER, event.totalLength())) {
      ask(new ExpiredPacket(this, tables, expiry, then));
    } else {
      then.run();
    }
  }

  private void consult(
      BoundCall<ModuleTables> boundCall,
      TracedPacket packet,
      BoundCall.Reading<ModuleTables> reading,
      BoundCall.Need need,
      Consumer<Verdict> then) {
    ModuleTables tables = boundCall.holder();
    FenceTracker fenceTracker = tables.member().fenceTracker();
    if (need != BoundCall.Need.ANSWER || fenceTracker == null || !tables.member().isAlive()) {
      channel()
          .report("failed_closed", () -> "dropped a packet that needs module " + tables.member());
      then.accept(boundCall.failure());
    } else if (queue.isCrowded() && fenceTracker.isBehind()) {
      channel()
          .report(
              "packet_shed",
              () -> "dropped a packet, as module " + tables.member() + " is far behind");
      then.accept(boundCall.failure());
    } else if (!tables.meters().admit(Meter.CONTROLLER, event.totalLength())) {
      then.accept(unasked(boundCall, reading));
    } else {
      ask(new VerdictRequest(this, boundCall, packet, reading.outcome(), then));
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

  private void ask(PacketEvent question) {
    questions.add(question);
    Objects.requireNonNull(question.tables.member().fenceTracker()).ask(question);
  }

  PacketTrail newVisit() {
    return new PacketTrail(queue.ports());
  }

  void credit(CounterTrail visit) {
    if (!counted) {
      visit.credit(event.totalLength(), channel().now());
    }
  }

  void noteSilence(Silence silence) {
    silences.add(silence);
  }

  void reportSkipped(ModuleState member) {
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

  List<PacketEvent> questions() {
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
        queue.target().offer(event.packet().headers(), silences);
      }
      sendResult(result);
      if (!conflicts.isEmpty()) {
        queue.conflicts().note(conflicts, event.packet(), queue.plan(), channel());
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
    for (PacketEvent question : questions) {
      queue.recent().add(question, verdict, channel().now());
    }
  }
}
