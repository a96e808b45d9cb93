package org.netengine.launcher.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.net.InetAddresses;
import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;

/**
 * An engine in a child process, on free ports and in a temporary folder. It leaves nothing behind.
 */
public final class ScratchEngine implements Closeable {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int SWITCH_PORT = 6653;
  private static final int ATTEMPTS = 100;

  /** No two offsets that are multiples of this have a port in common. */
  private static final int OFFSET_STEP = 30;

  /**
   * An engine takes seconds to open its ports. Holding this one keeps other demos off its offset.
   */
  private static final int RESERVED_PORT = 5550;

  private final Distribution distribution;
  private final Path folder;
  private final StateFolder state;
  private final List<Process> children = new ArrayList<>();
  private Socket reservation = new Socket();
  private int offset;
  private boolean closed;

  public ScratchEngine(Distribution distribution) throws IOException {
    this.distribution = distribution;
    folder = Files.createTempDirectory("netengine-demo");
    state = new StateFolder(folder.resolve("state"));
    Runtime.getRuntime().addShutdownHook(new Thread(this::close, "netengine-clean-up"));
  }

  /** Starts the engine, waits until it serves, and gives the address for switches. */
  public InetSocketAddress start(Path specification)
      throws IOException, InterruptedException, LaunchException {
    launch(specification);
    return awaitStart();
  }

  /** Starts the engine with these further options, and does not wait. */
  public void launch(Path specification, String... options) throws IOException, LaunchException {
    offset = freePortOffset();
    List<String> arguments = new ArrayList<>(List.of(options));
    Collections.addAll(
        arguments,
        "--port-offset=" + offset,
        "--set=host=" + ConsoleLogin.HOST,
        "--set=builtInShim=true",
        "--set=startModules=true",
        "--set=web=false",
        specification.toString());
    spawn("run", arguments.toArray(String[]::new));
  }

  /** Waits until the engine serves, and gives the address for switches. */
  public InetSocketAddress awaitStart() throws IOException, InterruptedException, LaunchException {
    Process engine = children.get(0);
    long start = System.nanoTime();
    while (!Files.exists(state.consoleFile())) {
      if (engine.waitFor(POLL.toMillis(), TimeUnit.MILLISECONDS)) {
        throw failure("the engine did not start: " + output(engine).strip());
      }
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw failure("the engine did not start in " + PATIENCE.toSeconds() + " s");
      }
    }
    return new InetSocketAddress(InetAddresses.forString(ConsoleLogin.HOST), SWITCH_PORT + offset);
  }

  /** The ports lie below those that the system hands out to clients. */
  private int freePortOffset() throws IOException, LaunchException {
    Random random = new Random();
    for (int attempt = 1; ; attempt++) {
      int offset = OFFSET_STEP * random.nextInt(14_010 / OFFSET_STEP, 24_000 / OFFSET_STEP);
      try {
        new EnginePorts(
                EngineSettings.of(
                    distribution, Map.of(EngineSettings.PORT_OFFSET, Integer.toString(offset))))
            .checkFree();
        reservation.close();
        reservation = new Socket();
        reservation.bind(
            new InetSocketAddress(
                InetAddresses.forString(ConsoleLogin.HOST), RESERVED_PORT + offset));
        return offset;
      } catch (LaunchException | BindException e) {
        if (attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /** It is deleted with the engine. */
  public Path folder() {
    return folder;
  }

  /** Ends the engine as a crash would. */
  public synchronized void kill() {
    children.get(0).toHandle().destroyForcibly();
  }

  /** What a console command prints. */
  public String ask(String command) throws IOException, InterruptedException, LaunchException {
    Process shell = spawn("shell", command);
    String output = output(shell);
    if (shell.waitFor() != 0) {
      throw failure(command + " failed: " + output.strip());
    }
    return output;
  }

  private synchronized Process spawn(String command, String... arguments)
      throws IOException, LaunchException {
    if (closed) {
      throw failure("the engine is closed");
    }
    ProcessBuilder builder =
        new ProcessBuilder(
            distribution.home().resolve("bin/netengine").toString(),
            command,
            "--state=" + state.path());
    builder.command().addAll(List.of(arguments));
    Process child = builder.redirectErrorStream(true).start();
    children.add(child);
    return child;
  }

  private static String output(Process process) throws IOException {
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }

  /** After Ctrl-C everything fails, and the cause is no news. */
  private synchronized LaunchException failure(String cause) {
    return new LaunchException(closed ? "interrupted" : cause);
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    // The engine has nothing to save. Its handle, unlike the Process, leaves the streams open.
    List<ProcessHandle> modules = children.stream().flatMap(Process::descendants).toList();
    children.forEach(child -> child.toHandle().destroyForcibly());
    modules.forEach(ProcessHandle::destroyForcibly);
    children.forEach(child -> child.onExit().join());
    try {
      reservation.close();
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      System.err.println("netengine: cannot remove " + folder + ": " + e.getMessage());
    }
  }
}
