package org.netengine.netip;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/**
 * Makes JeroMQ contexts whose I/O thread does not push aside the thread that wakes it.
 *
 * <p>JeroMQ 0.6 signals by writing to a pipe and then counting the write. An I/O thread that takes
 * the sender's core between the two spins until its time slice ends, which costs milliseconds.
 * Under Linux's batch policy a thread that wakes takes only a core that is free.
 */
public final class ZeroMqContexts {
  private static final Logger LOG = LoggerFactory.getLogger(ZeroMqContexts.class);
  private static final Path SCHEDULING_TOOL = Path.of("/usr/bin/chrt");

  private ZeroMqContexts() {}

  public static ZMQ.Context create() {
    ZMQ.Context context = new TidyContext();
    context.setThreadFactor(ZeroMqContexts::newThread);
    return context;
  }

  /**
   * Binds the one socket of a context. If that fails, both are closed.
   *
   * @param purpose for the message, such as {@code listen for management}
   */
  public static void bind(
      ZMQ.Context context, ZMQ.Socket socket, CoreAddress address, String purpose)
      throws IOException {
    try {
      socket.setIPv6(address.isIpv6());
      socket.bind(address.toString());
    } catch (ZMQException | IllegalArgumentException e) {
      socket.close();
      context.close();
      throw new IOException(
          "Cannot %s on %s (%s). Stop what has the port, or set portOffset"
              .formatted(purpose, address, e.getMessage()));
    }
  }

  private static Thread newThread(Runnable work, String name) {
    Runnable politely =
        () -> {
          if (name.startsWith("iothread") && Files.isExecutable(SCHEDULING_TOOL)) {
            takeBatchPolicy();
          }
          work.run();
        };
    Thread thread = new Thread(politely, name);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((failed, cause) -> LOG.error("{} has failed", name, cause));
    return thread;
  }

  private static void takeBatchPolicy() {
    try {
      String thread = Files.readSymbolicLink(Path.of("/proc/thread-self")).toFile().getName();
      new ProcessBuilder(SCHEDULING_TOOL.toString(), "-b", "-p", "0", thread)
          .redirectErrorStream(true)
          .redirectOutput(Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      LOG.debug("The I/O thread keeps its scheduling policy", e);
    }
  }
}
