package org.netengine.caos.tables;

import java.util.BitSet;

/** The meter ids of one switch, which its modules share in composed mode. */
public final class MeterIds {
  private final BitSet taken = new BitSet();
  private boolean shared;

  /** In direct mode the one module picks the ids, and none are handed out. */
  public void setShared(boolean composed) {
    shared = composed;
  }

  boolean isShared() {
    return shared;
  }

  int take() {
    int id = taken.nextClearBit(1);
    taken.set(id);
    return id;
  }

  void giveBack(int id) {
    taken.clear(id);
  }
}
