package org.netengine.caos.service;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.composition.spec.SpecificationReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file given at the start. It is loaded again whenever it is saved. */
final class SpecificationFile implements Registration {
  private static final Logger LOG = LoggerFactory.getLogger(SpecificationFile.class);

  /** Polling follows symbolic links and editors that replace the file, on any file system. */
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);

  private final Path path;
  private final SpecificationReader reader;
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(
          task -> new Thread(task, "netengine-specification"));
  private List<?> read = List.of();
  private List<?> seen = List.of();

  SpecificationFile(Path path, SpecificationReader reader) {
    this.path = path;
    this.reader = reader;
  }

  Specification read() throws IOException, SpecificationException {
    read = stamp();
    try (InputStream in = Files.newInputStream(path)) {
      return reader.read(path.toString(), in.readNBytes(Specification.MAX_BYTES + 1));
    }
  }

  private List<?> stamp() throws IOException {
    BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
    return Arrays.asList(file.lastModifiedTime(), file.size(), file.fileKey());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  void watch(Consumer<Specification> saved) {
    long interval = BETWEEN_LOOKS.toMillis();
    watcher.scheduleWithFixedDelay(() -> look(saved), interval, interval, TimeUnit.MILLISECONDS);
  }

  private void look(Consumer<Specification> saved) {
    try {
      List<?> before = seen;
      seen = Files.exists(path) ? stamp() : read;
      // A file that is still changing is being written.
      if (seen.equals(before) && !seen.equals(read)) {
        saved.accept(read());
      }
    } catch (SpecificationException e) {
      LOG.warn(
          "The edited specification is refused, and the present one stays in force:\n{}",
          e.getMessage());
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "Cannot load the edited {}, so the present one stays in force until it is saved again: {}",
          path,
          e.toString());
    }
  }

  @Override
  public void close() {
    watcher.shutdown();
  }
}
