package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

/** Waits for what a process prints. */
final class Printed {
  private Printed() {}

  static void awaitOutput(Child process, String text) {
    eventually().untilAsserted(() -> assertThat(process.output()).contains(text));
  }
}
