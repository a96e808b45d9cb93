package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The real distribution, running on free ports with its state under the launcher's folder. It takes
 * seconds to start, so share one among tests. Closing it kills it.
 */
public final class RunningEngine implements AutoCloseable {
  private static final int CORE_PORT = 5555;
  private static final int SWITCH_PORT = 6653;
  private static final int CONSOLE_PORT = 8101;
  private static final int WEB_PORT = 8181;

  private final Launcher launcher;
  private final int portOffset;
  private final Child process;

  private RunningEngine(Launcher launcher, int portOffset, Child process) {
    this.launcher = launcher;
    this.portOffset = portOffset;
    this.process = process;
  }

  /**
   * Starts an engine, and waits until it serves.
   *
   * @param arguments for {@code netengine run}, such as a specification
   */
  public static RunningEngine start(Launcher launcher, String... arguments)
      throws IOException, InterruptedException {
    int offset = freePortOffset();
    List<String> run = new ArrayList<>(List.of("run", "--port-offset", Integer.toString(offset)));
    run.addAll(List.of(arguments));
    RunningEngine engine = new RunningEngine(launcher, offset, new Child(launcher.command(run)));
    try {
      engine.awaitOutput(":" + engine.corePort());
      engine.shell("echo").successfulOut();
      return engine;
    } catch (RuntimeException | AssertionError e) {
      e.addSuppressed(new AssertionError("the engine printed: " + engine.process.output()));
      engine.close();
      throw e;
    }
  }

  /** An offset at which all ports are free. They lie below those that the system hands out. */
  public static int freePortOffset() {
    return new Random()
        .ints(14_000, 24_000)
        .filter(
            offset ->
                IntStream.of(
                        CORE_PORT,
                        CORE_PORT + 1,
                        CORE_PORT + 2,
                        SWITCH_PORT,
                        CONSOLE_PORT,
                        WEB_PORT)
                    .allMatch(port -> isFree(port + offset)))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException e) {
      return false;
    }
  }

  public int portOffset() {
    return portOffset;
  }

  /** Where shims and backends connect. */
  public int corePort() {
    return CORE_PORT + portOffset;
  }

  /** Where switches connect. */
  public int switchPort() {
    return SWITCH_PORT + portOffset;
  }

  public int managementPort() {
    return corePort() + 1;
  }

  public int consolePort() {
    return CONSOLE_PORT + portOffset;
  }

  public int webPort() {
    return WEB_PORT + portOffset;
  }

  public Path state() {
    return launcher.folder().resolve("state");
  }

  public Child process() {
    return process;
  }

  /** Runs one console command. */
  public Outcome shell(String... command) throws IOException, InterruptedException {
    return launcher.call(
        Stream.concat(Stream.of("shell"), Stream.of(command)).toArray(String[]::new));
  }

  /** Waits until the engine has printed this text. */
  public void awaitOutput(String text) throws IOException {
    await()
        .atMost(Child.PATIENCE)
        .until(() -> !process.handle().isAlive() || process.output().contains(text));
    assertThat(process.output()).contains(text);
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
