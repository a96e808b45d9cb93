package org.netengine.caos.plan;

import java.util.function.UnaryOperator;
import org.netengine.api.spec.EmptyResult;
import org.netengine.caos.tables.ModuleTables;

/** A seat as it stood at one moment, over copies of its tables. It reads nothing that changes. */
final class FrozenSeat extends Seat {
  private final EmptyResult emptyResult;
  private final Need onMiss;
  private final Need onMissWithOutputs;
  private final Need onPunt;

  FrozenSeat(Seat seat, UnaryOperator<ModuleTables> copies) {
    super(seat, copies);
    emptyResult = seat.emptyResult();
    onMiss = seat.need(true, true);
    onMissWithOutputs = seat.need(true, false);
    onPunt = seat.need(false, false);
  }

  @Override
  void refresh() {}

  @Override
  public EmptyResult emptyResult() {
    return emptyResult;
  }

  @Override
  Need need(boolean missed, boolean saysNothing) {
    if (!missed) {
      return onPunt;
    }
    return saysNothing ? onMiss : onMissWithOutputs;
  }
}
