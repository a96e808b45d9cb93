package org.netengine.caos.vswitch;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.netengine.caos.link.SwitchChannel;

/** The meter ids of one switch, which its modules share in composed mode. */
public final class MeterIds {
  private final BitSet taken = new BitSet();
  private final Map<Integer, Meter> meters = new HashMap<>();
  private boolean shared;

  /** In direct mode the one module picks the ids, and none are handed out. */
  public void setShared(boolean composed) {
    shared = composed;
  }

  boolean isShared() {
    return shared;
  }

  int take(Meter meter) {
    int id = taken.nextClearBit(1);
    taken.set(id);
    meters.put(id, meter);
    return id;
  }

  void giveBack(int id) {
    taken.clear(id);
    meters.remove(id);
  }

  /** Adds a meter that somebody else may have deleted. It does nothing to one that is there. */
  public void restore(int id, SwitchChannel channel) {
    Meter meter = meters.get(id);
    if (meter != null) {
      channel.command(meter.command(channel.version(), Meter.ADD, id), exists -> {});
    }
  }
}
