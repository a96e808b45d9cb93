package org.netengine.floodlight;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.netengine.netip.QueueLimits;

class ListenerThreadTest {
  @Test
  void aFewLargeMessagesPutItBehindAndAFailureStopsNoOther() {
    ListenerThread worker = new ListenerThread(getClass().getClassLoader());
    CompletableFuture<Void> blocked = new CompletableFuture<>();
    CompletableFuture<Boolean> behindInTheEnd = new CompletableFuture<>();
    worker.execute(blocked::join);
    worker.execute(() -> behindInTheEnd.complete(worker.isBehind()), QueueLimits.PER_PEER / 2);
    assertThat(worker.isBehind()).isTrue();

    blocked.completeExceptionally(new IllegalStateException("a listener fails"));
    assertThat(behindInTheEnd).succeedsWithin(Duration.ofSeconds(20)).isEqualTo(false);
  }
}
