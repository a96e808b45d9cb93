package org.netengine.globalfib.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class WorkBudgetTest {
  private static final long TICK = Duration.ofMillis(100).toNanos();

  private final WorkBudget pace = new WorkBudget();

  /** The share of a minute that an insatiable monitor gets, in steps that take so long. */
  private double share(long changesInATick, Duration step) {
    long worked = 0;
    for (int tick = 0; tick < 600; tick++) {
      pace.earn(TICK, changesInATick);
      for (; pace.allowsWork(); worked += step.toNanos()) {
        pace.spend(step.toNanos());
      }
    }
    return worked / (600.0 * TICK);
  }

  @Test
  void theMonitorTakesLittleWhileRulesPourInAndCatchesUpAfterwards() {
    assertThat(share(5000, Duration.ofMillis(1))).isBetween(0.01, 0.021);
    assertThat(share(0, Duration.ofMillis(1))).isBetween(0.49, 0.51);
  }

  @Test
  void longStepsArePaidOff() {
    assertThat(share(5000, Duration.ofMillis(300))).isLessThan(0.03);
  }
}
