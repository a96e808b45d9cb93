package org.netengine.caos.packetin;

/** Bounds the packets in flight in the whole engine, and shares the room fairly among switches. */
public final class Backlog {
  static final int MAX_FOR_SWITCH = 8192;
  private static final int MAX_IN_ALL = 65_536;

  private long admitted;
  private int total;
  private int busySwitches;

  /** Takes room for one more packet of a switch that has this many in flight, if it may have it. */
  boolean admit(int ofSwitch) {
    boolean overShare = total >= MAX_IN_ALL && ofSwitch >= Math.max(1, MAX_IN_ALL / busySwitches);
    if (ofSwitch >= MAX_FOR_SWITCH || overShare) {
      return false;
    }
    admitted++;
    total++;
    busySwitches += ofSwitch == 0 ? 1 : 0;
    return true;
  }

  /** How many packets there have been. */
  public long admitted() {
    return admitted;
  }

  /** A packet is done, and its switch has this many left. */
  void leave(int ofSwitch) {
    total--;
    busySwitches -= ofSwitch == 0 ? 1 : 0;
  }
}
