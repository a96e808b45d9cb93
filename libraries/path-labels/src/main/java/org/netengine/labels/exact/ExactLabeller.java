package org.netengine.labels.exact;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.netengine.labels.Assignment;
import org.netengine.labels.LabelException;
import org.netengine.labels.PathSet;
import org.sat4j.specs.TimeoutException;

/**
 * Finds labels with the fewest rules possible, by asking a SAT solver about one count after
 * another.
 */
public final class ExactLabeller {
  private static final int MAX_MEETINGS = 5_000;

  private ExactLabeller() {}

  /**
   * The best assignment there is.
   *
   * @throws LabelException if there is none, the network is too large, or the time runs out
   */
  public static Assignment solve(
      PathSet paths, int bits, Duration patience, Consumer<String> progress) throws LabelException {
    if (paths.meetings() > MAX_MEETINGS) {
      throw new LabelException(
          String.format(
              Locale.ROOT,
              "the network is too large to solve exactly: paths meet links %,d times, and the limit is %,d",
              paths.meetings(),
              MAX_MEETINGS));
    }
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      for (int extra = 0; ; extra++) {
        String step = "exact: trying " + (paths.links() + extra) + " rules";
        Formula formula = new Formula(paths, bits, deadline, () -> progress.accept(step));
        Optional<Assignment> found = formula.solve(extra);
        if (found.isPresent()) {
          return found.get();
        }
        if (extra == 0
            && !new Formula(paths, bits, deadline, () -> progress.accept(step)).canPartPaths()) {
          throw new LabelException(
              "the labels cannot fit in " + bits + " bits, however many rules there are");
        }
      }
    } catch (TimeoutException e) {
      throw new LabelException(
          "the exact solver found no answer in " + patience.toSeconds() + " s");
    }
  }
}
