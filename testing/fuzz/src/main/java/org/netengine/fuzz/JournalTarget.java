package org.netengine.fuzz;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.netengine.caos.log.TableJournal;
import org.netengine.state.JournalFolder;

/**
 * The journal of module tables. An input that starts with 0 is given a valid header and checksums,
 * since no fuzzer would guess them. Any other is the whole file.
 */
public final class JournalTarget {
  private static final Path FOLDER = temporaryFolder();

  private JournalTarget() {}

  private static Path temporaryFolder() {
    try {
      Path folder = Files.createTempDirectory("journal");
      Stream.of("", "tables", "tables.lock", "tables.torn")
          .forEach(name -> folder.resolve(name).toFile().deleteOnExit());
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    byte[] content =
        input.length > 1 && input[0] == 0
            ? framed(Arrays.copyOfRange(input, 1, input.length))
            : input;
    Path file = Files.write(FOLDER.resolve("tables"), content);
    try {
      TableJournal.open(new JournalFolder(FOLDER), InstantSource.system()).close();
    } catch (IOException refusal) {
      byte[] left = Files.readAllBytes(file);
      // A torn tail may have been set aside before an entry was refused.
      if (!Arrays.equals(left, Arrays.copyOf(content, left.length))) {
        throw new AssertionError("a damaged journal was overwritten", refusal);
      }
    }
  }

  private static byte[] framed(byte[] records) {
    byte[] header = ByteBuffer.allocate(8).putInt(records.length).putInt(checksum(records)).array();
    return ByteBuffer.allocate(24 + records.length)
        .put("NETENGJ\n".getBytes(StandardCharsets.US_ASCII))
        .putInt(1)
        .put(header)
        .putInt(checksum(header))
        .put(records)
        .array();
  }

  private static int checksum(byte[] bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes);
    return (int) checksum.getValue();
  }
}
