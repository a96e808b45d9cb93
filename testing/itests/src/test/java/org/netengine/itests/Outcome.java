package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

/** What a finished process left. */
public record Outcome(int status, String out, String err) {
  /** The output of a process that must have succeeded. */
  public String successfulOut() {
    assertThat(status).as("exit status, after: %s%s", out, err).isZero();
    return out;
  }
}
