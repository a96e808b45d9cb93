package org.netengine.caos.packetin;

import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.Ports;
import org.netengine.composition.eval.CounterTrail;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.table.Outcome;

/** The way of one real packet through a module's tables. It notes where a TTL runs out. */
final class PacketTrail extends CounterTrail {
  private Outcome.@Nullable Punt expiry;

  PacketTrail(Ports ports) {
    super(ports);
  }

  @Override
  public void decrementing(Edit.DecrementTtl edit, Outcome.Punt before) {
    if (expiry == null && before.packet().packet().expiresIn(Rewrite.NONE.then(edit))) {
      expiry = before;
    }
  }

  /** The packet as it stood when its TTL ran out, if that happened. */
  Outcome.@Nullable Punt expiry() {
    return expiry;
  }
}
