package org.netengine.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Files for the output of the processes that tests start. They last as long as the JVM, since a
 * test has closed its processes by the time that {@link LogsOnFailure} hears of its failure.
 */
public final class ProcessLogs {
  private static final int LONGEST_NAME = 100;
  private static final AtomicInteger COUNT = new AtomicInteger();
  private static final List<Path> FILES = new CopyOnWriteArrayList<>();
  private static final Path FOLDER = newFolder();

  private ProcessLogs() {}

  private static Path newFolder() {
    try {
      Path folder = Files.createTempDirectory("logs");
      folder.toFile().deleteOnExit();
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An empty file, named by its number and this text, whose ending stays. */
  public static Path newFile(String name) throws IOException {
    String plain = name.replaceAll("[^\\w.=-]+", "_");
    if (plain.length() > LONGEST_NAME) {
      plain =
          plain.substring(0, LONGEST_NAME / 2) + plain.substring(plain.length() - LONGEST_NAME / 2);
    }
    Path file = FOLDER.resolve("%04d-%s".formatted(COUNT.incrementAndGet(), plain));
    Files.createFile(file).toFile().deleteOnExit();
    FILES.add(file);
    return file;
  }

  /** Those that hold something and were written to at this time or later. */
  static List<Path> writtenSince(FileTime time) {
    return FILES.stream()
        .filter(file -> file.toFile().length() > 0)
        .filter(file -> file.toFile().lastModified() >= time.toMillis())
        .toList();
  }
}
