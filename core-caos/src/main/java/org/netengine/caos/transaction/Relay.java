package org.netengine.caos.transaction;

import org.netengine.caos.tables.ModuleTables;

/** In direct mode, the switch's event goes to the one module as it is, and so do its answers. */
final class Relay extends Answerable {
  private final byte[] message;

  Relay(Transaction transaction, ModuleTables tables, byte[] message) {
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
  protected void fenced() {
    close();
    transaction.finish(null);
  }

  @Override
  protected void unanswered(boolean moduleChanged) {
    close();
    if (moduleChanged && !hasOutput()) {
      transaction.evaluate();
      return;
    }
    if (!moduleChanged) {
      transaction.reportSkipped(tables.member());
    }
    transaction.finish(null);
  }
}
