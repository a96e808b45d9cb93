package org.netengine.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.netengine.testing.ProcessLogs;

/** A process that a test started, with its output in {@link ProcessLogs}. Closing it kills it. */
public final class Child implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Process process;
  private final Path out;
  private final Path err;

  /** Starts a process whose standard input stays open until {@link #finish}. */
  public Child(ProcessBuilder command) throws IOException {
    out = ProcessLogs.newFile(nameOf(command) + ".out");
    err = ProcessLogs.newFile(nameOf(command) + ".err");
    process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  /** The words of a command that tell it from others, without paths and Java's options. */
  private static String nameOf(ProcessBuilder command) {
    return command.command().stream()
        .filter(word -> !word.matches("-cp|-[XD].*|.*\\.jar:.*"))
        .map(word -> word.replaceFirst("^/.*/", ""))
        .collect(Collectors.joining(" "));
  }

  /** Runs a process to its end. */
  public static Outcome run(ProcessBuilder command, String input)
      throws IOException, InterruptedException {
    try (Child child = new Child(command)) {
      child.type(input);
      return child.finish();
    }
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  public void type(String input) throws IOException {
    process.getOutputStream().write(input.getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  /** All that it has printed so far. */
  public String output() throws IOException {
    return read(out) + read(err);
  }

  /** Ends its input, and waits for it to exit. */
  public Outcome finish() throws IOException, InterruptedException {
    process.getOutputStream().close();
    boolean exited = process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(exited).as("exited, after: %s", output()).isTrue();
    return new Outcome(process.exitValue(), read(out), read(err));
  }

  private static String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8);
  }

  @Override
  public void close() throws IOException {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }
}
