package org.netengine.launcher;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Passes on a step of some long work once a second, and so none of work that is quick. */
final class Progress implements Consumer<String> {
  private static final long QUIET_NANOS = Duration.ofSeconds(1).toNanos();

  private final LongSupplier clock;
  private final Consumer<String> out;
  private long spokeAt;

  Progress(LongSupplier clock, Consumer<String> out) {
    this.clock = clock;
    this.out = out;
    spokeAt = clock.getAsLong();
  }

  @Override
  public void accept(String step) {
    long now = clock.getAsLong();
    if (now - spokeAt >= QUIET_NANOS) {
      spokeAt = now;
      out.accept(step);
    }
  }
}
