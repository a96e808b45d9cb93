package org.netengine.bench;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.testing.FreePort;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/**
 * The real distribution in its default configuration, with a connection to its management socket.
 */
final class EngineProcess implements AutoCloseable {
  static final Path CHECKOUT = Path.of(System.getProperty("netengine.checkout"));
  static final String LAUNCHER =
      CHECKOUT.resolve("features/target/assembly/bin/netengine").toString();

  private static final Pattern HEAP_USED =
      Pattern.compile("(?:Gen|generation|heap) +total \\d+K, used (\\d+)K");

  final int portOffset = FreePort.offset();
  private final Path folder = Files.createTempDirectory("netengine-bench");
  private final Process process;
  private final ZContext context = new ZContext();
  private final ZMQ.Socket management = context.createSocket(SocketType.DEALER);

  /** The options are those of {@code netengine run}. */
  EngineProcess(String... options) throws IOException, InterruptedException {
    Path log = folder.resolve("output");
    ProcessBuilder command =
        new ProcessBuilder(
            LAUNCHER, "run", "--port-offset=" + portOffset, "--state=" + folder.resolve("state"));
    command.command().addAll(List.of(options));
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Bench.await(
        "the engine",
        () -> !process.isAlive() || Files.exists(folder.resolve("state/console.properties")));
    if (!process.isAlive()) {
      throw new IOException("the engine did not start: " + Files.readString(log));
    }
    management.setHandshakeIvl(500);
    management.setReceiveTimeOut(60_000);
    management.connect("tcp://127.0.0.1:" + (5556 + portOffset));
  }

  CoreAddress address() {
    return CoreAddress.withOffset("127.0.0.1", portOffset);
  }

  int switchPort() {
    return 6653 + portOffset;
  }

  /** The XML must have no double quote or backslash. */
  void load(String xml) throws IOException {
    String parameters =
        "{\"pid\":\"eu.netide.core.caos\",\"key\":\"compositionSpecification\",\"value\":\""
            + xml
            + "\"}";
    ask("set-configvalue", parameters);
  }

  /** Sends a management command with this JSON, and gives the reply. */
  String ask(String command, String parameters) throws IOException {
    String request = "{\"command\":\"" + command + "\",\"parameters\":" + parameters + "}";
    management.send(Messages.management(1, ModuleId.NONE, request).encode());
    management.recv();
    String reply = String.valueOf(management.recvStr());
    if (!reply.contains(command + "-result")) {
      throw new IOException("the engine refused " + command + ": " + reply);
    }
    return reply;
  }

  /** The nanoseconds for which each thread has run, as Linux counts them, by its id and name. */
  Map<String, Long> threadTimes() throws IOException {
    Map<String, Long> times = new HashMap<>();
    try (Stream<Path> threads =
        Files.list(Path.of("/proc", Long.toString(process.pid()), "task"))) {
      for (Path thread : threads.toList()) {
        try {
          times.put(
              thread.getFileName() + " " + Files.readString(thread.resolve("comm")).strip(),
              Long.valueOf(Files.readString(thread.resolve("schedstat")).split(" ", -1)[0]));
        } catch (NoSuchFileException expected) {
          // It has just ended.
        }
      }
    }
    return times;
  }

  /** The bytes in use after a full collection. */
  long heapAfterCollection() throws IOException {
    diagnose("GC.run");
    Matcher used = HEAP_USED.matcher(diagnose("GC.heap_info"));
    // The young generation comes first, and holds only what has been made since.
    return 1024
        * used.results()
            .map(it -> Long.valueOf(it.group(1)))
            .reduce((young, old) -> old)
            .orElseThrow();
  }

  private String diagnose(String command) throws IOException {
    Process jcmd =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/jcmd",
                Long.toString(process.pid()),
                command)
            .start();
    return new String(jcmd.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
  }

  @Override
  public void close() throws IOException {
    context.close();
    process.destroyForcibly().onExit().join();
    MoreFiles.deleteRecursively(folder);
  }
}
