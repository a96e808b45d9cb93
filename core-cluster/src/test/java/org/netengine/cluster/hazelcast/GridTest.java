package org.netengine.cluster.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.netengine.api.cluster.Board;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.FreePort;

class GridTest {
  @Test
  void aMemberApartFromThoseThatStayedNeitherReadsNorWrites() throws IOException {
    CoreAddress own = new CoreAddress("127.0.0.1", FreePort.find());
    CoreAddress absent = new CoreAddress("127.0.0.1", FreePort.find());
    try (Grid grid = new Grid(own, List.of(), "test", Duration.ofSeconds(4))) {
      Board board = grid.board("test", Runnable::run);
      grid.keepWith(() -> List.of(absent));
      assertThatThrownBy(board.read(Set.of("key"))::join).hasMessageContaining("has yet to rejoin");
      assertThatThrownBy(board.replace("key", null, new byte[1])::join)
          .hasMessageContaining("has yet to rejoin");

      grid.keepWith(() -> List.of(absent, own));
      assertThat(board.replace("key", null, new byte[1]).join()).isTrue();
    }
  }
}
