package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.testing.FreePort;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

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
    RunningEngine engine = launch(launcher, List.of(), List.of(arguments));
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

  /**
   * Starts an engine without waiting for it.
   *
   * @param prefix a command that runs it, such as {@code nsenter}
   */
  static RunningEngine launch(Launcher launcher, List<String> prefix, List<String> arguments)
      throws IOException {
    int offset = freePortOffset();
    List<String> run = new ArrayList<>(List.of("run", "--port-offset", Integer.toString(offset)));
    run.addAll(arguments);
    ProcessBuilder command = launcher.command(run);
    command.command().addAll(0, prefix);

    return new RunningEngine(launcher, offset, new Child(command));
  }

  void awaitConsole() throws IOException {
    await()
        .atMost(Child.PATIENCE)
        .until(
            () ->
                !process.handle().isAlive() || Files.exists(state().resolve("console.properties")));
    assertThat(process.handle().isAlive()).as("running, after: %s", process.output()).isTrue();
  }

  /** An offset at which all ports are free. They lie below those that the system hands out. */
  public static int freePortOffset() {
    return FreePort.offset();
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

  /** Sends one request to the management socket, and gives the reply. */
  public JsonNode manage(String command, Map<String, String> parameters) throws IOException {
    ObjectMapper json = new ObjectMapper();
    String request = json.writeValueAsString(Map.of("command", command, "parameters", parameters));
    try (ZContext context = new ZContext()) {
      ZMQ.Socket socket = context.createSocket(SocketType.REQ);
      socket.setReceiveTimeOut((int) Child.PATIENCE.toMillis());
      // As the other clients do: a handshake that stalls is tried again.
      socket.setHandshakeIvl(1500);
      socket.connect("tcp://127.0.0.1:" + managementPort());
      socket.send(Messages.management(1, ModuleId.NONE, request).encode());
      byte[] frame = socket.recv();
      assertThat(frame).as("the reply to %s", command).isNotNull();
      return json.readTree(frame, Message.HEADER_LENGTH, frame.length - Message.HEADER_LENGTH);
    }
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
