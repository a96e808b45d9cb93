package org.netengine.api.composition;

import java.util.List;
import org.netengine.api.spec.Policy;

/**
 * Two verdicts of a parallel call that could not both be had. The first has the higher priority.
 */
public record Conflict(Policy policy, Side first, Side second) {
  /**
   * One of the two.
   *
   * @param won whether the result does what it says. Often one wins, but both may lose
   */
  public record Side(Verdict verdict, boolean won) {}

  public List<Side> sides() {
    return List.of(first, second);
  }
}
