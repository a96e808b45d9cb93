package org.netengine.netip;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class BoundedQueueTest {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private final BoundedQueue<String> queue = new BoundedQueue<>(8, 100);

  @Test
  void itIsFullByItsBytesOrByItsItems() {
    assertThat(queue.offer("large", 60)).isTrue();
    assertThat(queue.isCongested()).isTrue();
    assertThat(queue.offer("too large", 41)).isFalse();
    queue.clear();
    assertThat(queue.isCongested()).isFalse();
    for (int i = 0; i < 8; i++) {
      assertThat(queue.offer("small", 1)).isTrue();
    }
    assertThat(queue.offer("one more", 1)).isFalse();
  }

  @Test
  void aSenderWaitsForRoomAndAReaderForItems() throws Exception {
    queue.offer("first", 100);
    assertThat(queue.offer("impatient", 1, Duration.ofMillis(1))).isFalse();
    FutureTask<Boolean> sender = new FutureTask<>(() -> queue.offer("second", 100, PATIENCE));
    new Thread(sender).start();

    assertThat(queue.poll()).isEqualTo("first");
    assertThat(queue.poll(PATIENCE)).isEqualTo("second");
    assertThat(sender.get()).isTrue();
    assertThat(queue.poll(Duration.ofMillis(1))).isNull();
  }
}
