package org.netengine.loader;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One module's process, with all that it starts. */
final class ModuleProcess {
  private static final Logger LOG = LoggerFactory.getLogger(ModuleProcess.class);

  private static final Duration TO_EXIT = Duration.ofSeconds(1);
  private static final long MAX_LOG = 16 << 20;

  private final Process process;
  private final Path pidFile;

  private ModuleProcess(Process process, Path pidFile) {
    this.process = process;
    this.pidFile = pidFile;
  }

  static ModuleProcess start(ProcessBuilder command, Path log, Path pidFile) throws IOException {
    endLeftover(pidFile);
    if (Files.exists(log) && Files.size(log) > MAX_LOG) {
      Files.move(
          log, log.resolveSibling(log.getFileName() + ".old"), StandardCopyOption.REPLACE_EXISTING);
    }
    Process process =
        command
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start();
    try {
      process.getOutputStream().close();
      Files.writeString(pidFile, identity(process.toHandle()));
    } catch (IOException e) {
      end(process.toHandle());
      throw e;
    }
    return new ModuleProcess(process, pidFile);
  }

  /** The start time tells the process from a later one that got its id. */
  private static String identity(ProcessHandle process) {
    return process.pid()
        + " "
        + process.info().startInstant().map(Instant::toString).orElse("unknown");
  }

  /** An engine that was killed could not stop its modules, and two of one name would take turns. */
  private static void endLeftover(Path pidFile) throws IOException {
    String recorded =
        Files.exists(pidFile) ? Files.readString(pidFile, StandardCharsets.ISO_8859_1) : "";
    if (recorded.matches("\\d{1,18} \\d\\S+")) {
      ProcessHandle.of(Long.parseLong(recorded.substring(0, recorded.indexOf(' '))))
          .filter(process -> identity(process).equals(recorded))
          .ifPresent(ModuleProcess::end);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listener only queues a task.
  void onExit(IntConsumer listener) {
    process.onExit().thenAccept(ended -> listener.accept(ended.exitValue()));
  }

  void stop() {
    end(process.toHandle());
    try {
      Files.deleteIfExists(pidFile);
    } catch (IOException e) {
      LOG.debug("Cannot delete {}", pidFile, e);
    }
  }

  /** Asks first. A process that is frozen hears only the second signal. */
  private static void end(ProcessHandle process) {
    List<ProcessHandle> family = Stream.concat(Stream.of(process), process.descendants()).toList();
    family.forEach(ProcessHandle::destroy);
    process.onExit().completeOnTimeout(process, TO_EXIT.toMillis(), TimeUnit.MILLISECONDS).join();
    family.forEach(ProcessHandle::destroyForcibly);
  }
}
