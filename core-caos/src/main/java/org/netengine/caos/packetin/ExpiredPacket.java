package org.netengine.caos.packetin;

import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.table.Outcome;

/** A module is shown a packet whose TTL ran out in its tables. What it sends is its own. */
final class ExpiredPacket extends PacketEvent {
  private final PacketIn shown;
  private final byte[] message;
  private final Runnable then;

  ExpiredPacket(
      PacketTransaction transaction, ModuleTables tables, Outcome.Punt punt, Runnable then) {
    super(transaction, tables);
    this.then = then;
    shown = transaction.event().after(punt);
    message = shown.encode(tables.version(), 0, PacketIn.INVALID_TTL);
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
  protected void fenced(boolean threw) {
    close();
    transaction.proceed(then);
  }

  @Override
  protected void unanswered(boolean moduleChanged) {
    fenced(false);
  }
}
