package org.netengine.management.text;

import java.util.List;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;

/** A conflict in words. */
public final class ConflictText {
  private ConflictText() {}

  public static String of(Conflict conflict) {
    return "%s against %s; policy %s, won by %s"
        .formatted(
            side(conflict.first()),
            side(conflict.second()),
            Text.keyword(conflict.policy()),
            winner(conflict));
  }

  public static String side(Conflict.Side side) {
    boolean veto = side.verdict() instanceof Verdict.Drop drop && drop.veto();
    return Text.list(side.verdict().modules())
        + " ("
        + (veto ? "veto" : side.verdict().describe())
        + ")";
  }

  public static String winner(Conflict conflict) {
    List<String> winners =
        conflict.sides().stream()
            .filter(Conflict.Side::won)
            .flatMap(side -> side.verdict().modules().stream())
            .toList();
    return winners.isEmpty() ? "neither" : Text.list(winners);
  }
}
