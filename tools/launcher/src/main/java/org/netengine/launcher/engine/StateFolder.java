package org.netengine.launcher.engine;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The folder that one engine writes to. The system frees its locks when the engine dies, so a crash
 * leaves nothing to clean up.
 */
public record StateFolder(Path path) {
  /** The byte of the lock file that engines compete for. */
  private static final long OWNED = 0;

  /** The byte that clients probe. It is another, so that a probe never turns an engine away. */
  private static final long RUNNING = 1;

  private static final Duration POLL = Duration.ofMillis(50);

  public StateFolder {
    path = path.toAbsolutePath();
  }

  Path karafBase() {
    return path.resolve("karaf-runtime");
  }

  Path logs() {
    return path.resolve("log");
  }

  Path plugIns() {
    return path.resolve("deploy");
  }

  Path consoleFile() {
    return path.resolve("console.properties");
  }

  private Path lockFile() {
    return path.resolve("engine.lock");
  }

  /** Makes the folder this engine's, until the result is closed. */
  Closeable claim() throws IOException, LaunchException {
    Files.createDirectories(path);
    FileChannel lock = FileChannel.open(lockFile(), CREATE, WRITE);
    if (lock.tryLock(OWNED, 1, false) == null) {
      lock.close();
      throw new LaunchException(
          "another engine is running in "
              + path
              + "; give this one its own --state and --port-offset");
    }
    Files.deleteIfExists(consoleFile());
    lock.lock(RUNNING, 1, false);
    return lock;
  }

  /** The console of the engine in another process, once that has started. */
  public ConsoleLogin awaitConsole() throws IOException, InterruptedException, LaunchException {
    while (isRunning()) {
      if (Files.exists(consoleFile())) {
        return ConsoleLogin.read(consoleFile());
      }
      Thread.sleep(POLL.toMillis());
    }
    throw new LaunchException(
        "no engine is running in "
            + path
            + "; start one with 'netengine run', or name its --state");
  }

  private boolean isRunning() throws IOException {
    try (FileChannel lock = FileChannel.open(lockFile(), READ)) {
      return lock.tryLock(RUNNING, 1, true) == null;
    } catch (NoSuchFileException e) {
      return false;
    }
  }
}
