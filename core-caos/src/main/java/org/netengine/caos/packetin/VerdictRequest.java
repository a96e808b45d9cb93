package org.netengine.caos.packetin;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.targets.Silence;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.CounterTrail;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.trace.TracedPacket;

/** A module is asked for its verdict on a packet. */
final class VerdictRequest extends PacketEvent {
  private final BoundCall<ModuleTables> boundCall;
  private final TracedPacket packet;
  private final Outcome before;
  private final Outcome.Punt punt;
  private final PacketIn shown;
  private final byte[] message;
  private final Consumer<Verdict> then;
  private final List<PacketOut> answers = new ArrayList<>(1);

  VerdictRequest(
      PacketTransaction transaction,
      BoundCall<ModuleTables> boundCall,
      TracedPacket packet,
      Outcome before,
      Consumer<Verdict> then) {
    super(transaction, boundCall.holder());
    this.boundCall = boundCall;
    this.packet = packet;
    this.before = before;
    this.then = then;
    punt = Objects.requireNonNull(before.punt());
    shown = transaction.event().after(punt);
    message = shown.encode(tables.version(), 0);
  }

  @Override
  protected byte[] message() {
    return message;
  }

  @Override
  byte[] frame() {
    return shown.packet().bytes();
  }

  @Override
  public boolean isRelayed() {
    return false;
  }

  @Override
  public boolean takeAsVerdict(PacketOut command) {
    if (!isAbout(command)) {
      return false;
    }
    noteOutput();
    return answers.add(command);
  }

  @Override
  protected void fenced(boolean threw) {
    close();
    boolean counts = !threw || tables.member().isIgnoredOnFailure();
    transaction.proceed(() -> then.accept(counts ? verdict(threw) : boundCall.incompleteAnswer()));
  }

  private Verdict verdict(boolean threw) {
    CounterTrail rereading = transaction.newVisit();
    // Tables that held nothing, and still do, have the same to say.
    BoundCall.Reading<ModuleTables> now =
        tables.pipeline().size() == 0 && punt.rule() == null && boundCall.kept().isEmpty()
            ? new BoundCall.Reading<>(tables, before)
            : boundCall.read(packet, rereading);
    boolean ruled = now.outcome().punt() == null;
    List<Copy> copies = new ArrayList<>(before.copies());
    boolean sent = false;
    for (PacketOut answer : answers) {
      sent |= run(answer, copies);
    }
    if (!sent && ruled && copies.isEmpty()) {
      transaction.credit(rereading);
      return boundCall.verdict(now);
    }
    if (sent || !copies.isEmpty()) {
      // With a rule to match, the first packet of a flow counts as the later ones will.
      return boundCall.verdict(tables, copies, ruled || !before.copies().isEmpty());
    }
    if (!now.outcome().copies().isEmpty()) {
      return boundCall.verdict(now);
    }
    // It had something to say, which may have been a drop.
    if (threw || hasRefusal()) {
      return boundCall.incompleteAnswer();
    }
    if (!hasOutput() && !isDiscoveryProbe() && !tables.answersLate()) {
      transaction.noteSilence(Silence.of(tables.member(), packet));
    }
    return boundCall.silence();
  }

  /**
   * Adds the copies that a PACKET_OUT makes. Returns false if it only sends the packet back here.
   */
  private boolean run(PacketOut answer, List<Copy> copies) {
    CounterTrail visit = transaction.newVisit();
    TracedPacket sent = punt.packet().withMetadata(0);
    if (answer.inPort() != shown.packet().inPort()) {
      sent = sent.withInPort(answer.inPort());
    }
    Outcome outcome = tables.pipeline().execute(answer.actions(), sent, visit);
    transaction.credit(visit);
    if (!tables.meters().admit(visit, shown.totalLength())) {
      return true;
    }
    for (Copy copy : outcome.copies()) {
      addFromIngress(copy.after(punt.rewrite()), answer.inPort(), copies);
    }
    return outcome.punt() == null || !outcome.copies().isEmpty();
  }

  /** A PACKET_OUT may name another ingress port, to send the packet back where it came from. */
  private void addFromIngress(Copy copy, int claimed, List<Copy> copies) {
    int ingress = shown.packet().inPort();
    int port = copy.port();
    if (claimed == ingress) {
      copies.add(copy);
      return;
    }
    if (Port.isFlood(port) && transaction.ports().exists(claimed)) {
      // The switch would leave out the port that is claimed, and not the real one.
      transaction
          .ports()
          .reachedBy(port)
          .forEach(each -> addFromIngress(new Copy(each, copy.rewrite()), claimed, copies));
      return;
    }
    if (port == ingress || Port.isFlood(port)) {
      copies.add(new Copy(Port.IN_PORT, copy.rewrite()));
    }
    if (port == Port.IN_PORT && Port.isPhysical(claimed)) {
      copies.add(new Copy(claimed, copy.rewrite()));
    } else if (port != ingress && port != claimed && port != Port.IN_PORT) {
      copies.add(copy);
    }
  }

  /** A module needs every one of these to keep its links alive, though it never answers them. */
  private boolean isDiscoveryProbe() {
    long type = shown.packet().get(Field.ETH_TYPE);
    return type == EtherType.LLDP || type == EtherType.BDDP;
  }

  @Override
  protected void unanswered(boolean moduleChanged) {
    close();
    if (moduleChanged) {
      transaction.decideAgain(boundCall, packet, then);
    } else {
      transaction.reportSkipped(tables.member());
      transaction.proceed(() -> then.accept(boundCall.failure()));
    }
  }
}
