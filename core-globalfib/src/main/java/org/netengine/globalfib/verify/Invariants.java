package org.netengine.globalfib.verify;

import java.util.List;
import org.netengine.api.flows.Verifier;
import org.netengine.flow.match.Match;

/**
 * A file of invariants.
 *
 * @param source names the file
 */
public record Invariants(String source, boolean enforced, List<Invariant> all) {
  /** In force until a file is loaded. */
  public static final Invariants DEFAULT =
      new Invariants(
          "the default file",
          false,
          List.of(
              new Invariant(
                  "no loops",
                  Invariant.Kind.NO_LOOPS,
                  Match.ALL,
                  List.of(),
                  List.of(),
                  List.of())));

  public Verifier.Regime regime() {
    return new Verifier.Regime(source, enforced, all.stream().map(Invariant::text).toList());
  }
}
