package org.netengine.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A private Open vSwitch in a scratch folder. Its ports are dummies, so it needs neither root nor a
 * kernel module. Start one for a test class, and add a {@link Bridge} for each test.
 */
public final class OpenVSwitch implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 30;

  private final Path folder;
  private final Deque<Process> daemons = new ArrayDeque<>();
  private final Thread stopAtExit = new Thread(this::stop);
  private int bridges;

  private OpenVSwitch(Path folder) {
    this.folder = folder;
  }

  /** Starts the database and the switch daemon. */
  public static OpenVSwitch start() {
    try {
      OpenVSwitch ovs = new OpenVSwitch(Files.createTempDirectory("ovs"));
      Runtime.getRuntime().addShutdownHook(ovs.stopAtExit);
      ovs.startDaemons();
      return ovs;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void startDaemons() throws IOException {
    String database = folder.resolve("conf.db").toString();
    run("ovsdb-tool", "create", database);
    spawn("ovsdb-server", database, "--remote=punix:" + folder.resolve("db.sock"));
    vsctl("--retry", "--no-wait", "init");
    spawn("ovs-vswitchd", "--enable-dummy=override", "--disable-system", "--pidfile");
  }

  /**
   * Adds a switch with an empty table and no controller.
   *
   * @param ports how many, numbered from 1
   * @param protocols such as {@code OpenFlow13}
   */
  public Bridge addBridge(long datapathId, int ports, String... protocols) {
    return new Bridge(this, "br" + bridges++, datapathId, ports, String.join(",", protocols));
  }

  /** Runs {@code ovs-vsctl} and returns what it printed. */
  public String vsctl(String... arguments) {
    return run("ovs-vsctl", arguments);
  }

  /** Runs {@code ovs-appctl} on the switch daemon and returns what it printed. */
  public String appctl(String... arguments) {
    return run("ovs-appctl", arguments);
  }

  /** Where the sockets and logs are. */
  public Path folder() {
    return folder;
  }

  String run(String program, String... arguments) {
    ProcessBuilder command = command(program, arguments);
    command.command().add(1, "--verbose=syslog:off");
    try {
      Path output = Files.createTempFile(folder, program, ".out");
      Process process = command.redirectOutput(output.toFile()).start();
      boolean succeeded = endsInTime(process) && process.exitValue() == 0;
      String printed = Files.readString(output);
      Files.delete(output);
      if (!succeeded) {
        throw new IllegalStateException(String.join(" ", command.command()) + ": " + printed);
      }
      return printed;
    } catch (IOException e) {
      throw new UncheckedIOException("is the package openvswitch-switch installed?", e);
    }
  }

  private void spawn(String program, String... arguments) throws IOException {
    Path log = ProcessLogs.newFile(program + ".log");
    Files.createSymbolicLink(folder.resolve(program + ".log"), log);
    daemons.push(command(program, arguments).redirectOutput(log.toFile()).start());
  }

  private ProcessBuilder command(String program, String... arguments) {
    // Debian keeps the daemons off an ordinary user's path.
    Path daemon = Path.of("/usr/sbin", program);
    List<String> words = new ArrayList<>(List.of(arguments));
    words.add(0, Files.isExecutable(daemon) ? daemon.toString() : program);
    ProcessBuilder command = new ProcessBuilder(words).redirectErrorStream(true);
    for (String variable : List.of("OVS_RUNDIR", "OVS_LOGDIR", "OVS_DBDIR")) {
      command.environment().put(variable, folder.toString());
    }
    return command;
  }

  private static boolean endsInTime(Process process) {
    try {
      if (process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        return true;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    process.destroyForcibly();
    return false;
  }

  @Override
  public void close() {
    if (Runtime.getRuntime().removeShutdownHook(stopAtExit)) {
      stop();
    }
  }

  private void stop() {
    for (Process daemon : daemons) {
      daemon.destroy();
      endsInTime(daemon);
    }
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
