package org.netengine.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.state.Journal;

class JournalTest {
  @TempDir Path folder;

  private Path file() {
    return folder.resolve("test");
  }

  private Journal open() throws IOException {
    return new JournalFolder(folder).open("test", (key, value) -> {});
  }

  private static Map<Long, String> read(Path from) throws IOException {
    Map<Long, String> entries = new LinkedHashMap<>();
    new JournalFolder(from)
        .open("test", (key, value) -> entries.put(key, new String(value, StandardCharsets.UTF_8)))
        .close();
    return entries;
  }

  private static byte[] text(String value) {
    return value.getBytes(StandardCharsets.UTF_8);
  }

  /** Writes each value in a frame of its own, and returns the file. */
  private byte[] written(String... values) throws IOException {
    try (Journal journal = open()) {
      for (int key = 0; key < values.length; key++) {
        journal.put(key, text(values[key]));
        journal.flush().join();
      }
    }
    return Files.readAllBytes(file());
  }

  @Test
  void aCommitIsOnDiskAfterTheChangesBeforeIt() throws IOException {
    try (Journal journal = open()) {
      journal.put(1, text("earlier"));
      journal.put(2, text("replaced"));
      journal.commit(2, text("committed")).join();

      Path crashed = Files.createDirectory(folder.resolve("crashed"));
      Files.copy(file(), crashed.resolve("test"));
      assertThat(read(crashed)).isEqualTo(Map.of(1L, "earlier", 2L, "committed"));
    }
  }

  @Test
  void entriesComeBackInOrderOfKeyWithTheirLatestValues() throws IOException {
    try (Journal journal = open()) {
      journal.put(7, text("old"));
      journal.put(-1, text("first"));
      journal.put(3, text("gone"));
      journal.put(7, text("new"));
      journal.remove(3);
    }

    assertThat(read(folder)).containsExactly(Map.entry(-1L, "first"), Map.entry(7L, "new"));
  }

  @Test
  void changesReachTheDiskWithoutAFlush(@TempDir Path afterCrash) throws IOException {
    try (Journal journal = open()) {
      journal.put(1, text("one"));

      await()
          .untilAsserted(
              () -> {
                Files.copy(file(), afterCrash.resolve("test"), StandardCopyOption.REPLACE_EXISTING);
                assertThat(read(afterCrash)).containsEntry(1L, "one");
              });
    }
  }

  @Test
  void formatVersionOneStillOpens() throws IOException {
    String version1 =
        "4e4554454e474a0a00000001" + "0000000f7bdc4cba8fa9898f0000000000000000000000036f6e65";
    Files.write(file(), HexFormat.of().parseHex(version1));

    assertThat(read(folder)).containsExactly(Map.entry(0L, "one"));
  }

  @Test
  void aTailThatIsTornAtAnyByteIsSetAsideAndWritingGoesOn() throws IOException {
    byte[] whole = written("one", "two");
    int second = whole.length - Format.FRAME_HEADER - Format.RECORD_HEADER - 3;
    for (int length = second + 1; length < whole.length; length++) {
      Files.write(file(), Arrays.copyOf(whole, length));
      try (Journal journal = open()) {
        journal.put(5, text("five"));
      }

      assertThat(read(folder)).containsOnlyKeys(0L, 5L);
      assertThat(folder.resolve("test.torn"))
          .hasBinaryContent(Arrays.copyOfRange(whole, second, length));
    }
  }

  @Test
  void zerosThatAPowerCutLeftAreATornTail() throws IOException {
    byte[] whole = written("one", "x".repeat(2000));
    Files.write(file(), Arrays.copyOf(whole, whole.length + 4096));
    assertThat(read(folder)).containsOnlyKeys(0L, 1L);

    Files.write(file(), Arrays.copyOf(Arrays.copyOf(whole, 1024), whole.length));
    assertThat(read(folder)).containsOnlyKeys(0L);
  }

  @Test
  void damageToAnyByteIsReportedAndTheFileIsLeftAsItIs() throws IOException {
    byte[] whole = written("one", "two");
    for (int at = 0; at < whole.length; at++) {
      byte[] damaged = whole.clone();
      damaged[at] ^= 0x10;
      Files.write(file(), damaged);

      assertThatThrownBy(this::open)
          .as("byte %d", at)
          .hasMessageStartingWith(file().toString())
          .hasMessageMatching(".* (is damaged at byte|has format version) \\d+.*");
      assertThat(file()).hasBinaryContent(damaged);
    }
  }

  @Test
  void aJournalThatIsOpenIsRefusedToASecondEngine() throws IOException {
    Journal first = open();
    assertThatThrownBy(this::open).hasMessageEndingWith("is in use by another engine");
    first.close();

    assertThat(read(folder)).isEmpty();
  }

  @Test
  void compactionKeepsTheFileSmallAndLosesNoChangeMadeMeanwhile() throws IOException {
    Random random = new Random(1);
    Map<Long, String> expected = new HashMap<>();
    try (Journal journal = open()) {
      int compactions = 0;
      long before = 0;
      while (compactions < 2) {
        for (int i = 0; i < 200; i++) {
          long key = random.nextInt(1000);
          expected.compute(
              key,
              (unused, old) -> random.nextInt(4) == 0 ? null : random.nextLong() + "x".repeat(500));
          Optional.ofNullable(expected.get(key))
              .ifPresentOrElse(it -> journal.put(key, text(it)), () -> journal.remove(key));
        }
        journal.flush().join();
        long size = Files.size(file());
        compactions += size < before ? 1 : 0;
        before = size;
      }
    }

    assertThat(read(folder)).isEqualTo(expected);
  }
}
