package org.netengine.cluster.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.api.cluster.Board;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.FreePort;

class EmbeddedHazelcastTest {
  private static CoreAddress freeAddress() {
    return new CoreAddress("127.0.0.1", FreePort.find());
  }

  /** A member in a process that can be frozen. It runs until its input ends. */
  public static void main(String[] port) throws IOException {
    CoreAddress own = new CoreAddress("127.0.0.1", Integer.parseInt(port[0]));
    try (EmbeddedHazelcast grid =
        new EmbeddedHazelcast(own, List.of(), "test", Duration.ofSeconds(20))) {
      System.out.println("joined");
      System.in.readAllBytes();
    }
  }

  @Test
  void valuesOutliveAFrozenMasterThatOneSurvivorNoticesBeforeTheOther() throws Exception {
    CoreAddress first = freeAddress();
    Process master =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                EmbeddedHazelcastTest.class.getName(),
                Integer.toString(first.port()))
            .redirectErrorStream(true)
            .start();
    try {
      assertThat(master.inputReader().lines().anyMatch("joined"::equals)).isTrue();
      try (EmbeddedHazelcast quick =
              new EmbeddedHazelcast(freeAddress(), List.of(first), "test", Duration.ofSeconds(3));
          EmbeddedHazelcast slow =
              new EmbeddedHazelcast(freeAddress(), List.of(first), "test", Duration.ofSeconds(5))) {
        Map<String, byte[]> values = new HashMap<>();
        IntStream.range(0, 200).forEach(key -> values.put("key" + key, new byte[1]));
        quick.board("test", Runnable::run).write(values).join();

        assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + master.pid()).start().waitFor())
            .isZero();
        assertThat(quick.board("test", Runnable::run).read(values.keySet()).join().size())
            .isEqualTo(200);
        assertThat(slow.board("test", Runnable::run).read(values.keySet()).join().size())
            .isEqualTo(200);
      }
    } finally {
      master.destroyForcibly();
    }
  }

  @Test
  void aMemberApartFromThoseThatStayedNeitherReadsNorWrites() throws IOException {
    CoreAddress own = freeAddress();
    CoreAddress absent = freeAddress();
    try (EmbeddedHazelcast grid =
        new EmbeddedHazelcast(own, List.of(), "test", Duration.ofSeconds(4))) {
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
