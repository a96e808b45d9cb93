package org.netengine.caos.packetin;

import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** In direct mode, the switch's event goes to the one module as it is, and so do its answers. */
final class RelayedPacket extends PacketEvent {
  private final byte[] message;

  RelayedPacket(PacketTransaction transaction, ModuleTables tables, byte[] message) {
    super(transaction, tables);
    this.message = message;
  }

  @Override
  protected byte[] message() {
    return message;
  }

  @Override
  byte[] frame() {
    return transaction.event().packet().bytes();
  }

  @Override
  public boolean isRelayed() {
    return true;
  }

  @Override
  protected void fenced(boolean threw) {
    close();
    transaction.finish(null);
  }

  @Override
  protected void unanswered(boolean moduleChanged) {
    close();
    if (moduleChanged && !hasOutput() && wentNowhereElse()) {
      transaction.evaluate();
      return;
    }
    if (!moduleChanged) {
      transaction.reportSkipped(tables.member());
    }
    transaction.finish(null);
  }

  /** A rule that has sent the packet to ports as well must not do so again. */
  private boolean wentNowhereElse() {
    PacketIn event = transaction.event();
    Outcome outcome =
        tables.pipeline().process(TracedPacket.of(event.packet(), Trace.NONE), Surroundings.NONE);
    return event.miss()
        || (outcome.copies().isEmpty() && outcome.punt() != null && outcome.punt().rule() != null);
  }
}
