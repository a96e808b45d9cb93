package org.netengine.connectivity;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class IncidentLogTest {
  @Test
  void everyIncidentIsCountedButEachKindIsLoggedOnceInTenSeconds() {
    AtomicLong clock = new AtomicLong();
    IncidentLog log = new IncidentLog(clock::get);
    List<Integer> logged = new ArrayList<>();
    for (int second = 0; second < 25; second++) {
      int now = second;
      clock.set(Duration.ofSeconds(now).toNanos());
      log.report("stray_fence", () -> "logged: " + logged.add(now));
    }
    assertThat(logged).containsExactly(0, 10, 20);
    assertThat(log.counts()).isEqualTo(Map.of("stray_fence", 25L));
  }
}
