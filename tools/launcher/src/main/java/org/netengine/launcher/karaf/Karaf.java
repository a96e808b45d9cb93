package org.netengine.launcher.karaf;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.logging.LogManager;
import org.apache.karaf.main.Main;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.FrameworkStartLevel;

/** One Karaf container, configured by system properties. The launcher calls it by reflection. */
public final class Karaf {
  /** The start level at which the configuration services run, but none of their users. */
  private static final int CONFIGURING = 11;

  private static final int RUNNING = 100;
  private static final Duration STEP_LIMIT = Duration.ofMinutes(2);
  private static final Duration POLL = Duration.ofMillis(20);

  private final Main main = new Main(new String[0]);
  private volatile boolean stopping;

  /** Returns once the engine is ready, or is being stopped. */
  public synchronized void start() throws Exception {
    System.setProperty("org.osgi.framework.startlevel.beginning", Integer.toString(CONFIGURING));
    System.setProperty("karaf.handle.sigterm", "false");
    System.setProperty("karaf.startLocalConsole", "false");
    System.setProperty("karaf.startRemoteShell", "true");
    // The JDK has every cipher that the console needs, and Bouncy Castle is slow to load.
    System.setProperty("org.apache.sshd.security.provider.BC.enabled", "false");
    // Until its log service runs, Karaf would also log to the terminal.
    LogManager.getLogManager().reset();
    main.launch();

    Framework framework = main.getFramework();
    Readiness readiness = new Readiness(framework.getBundleContext());
    // Karaf reads its etc folder in the background. A bundle that overtook it would open the
    // default ports.
    await(readiness::missingSettings, () -> stopping);
    if (!stopping) {
      framework.adapt(FrameworkStartLevel.class).setStartLevel(RUNNING);
      await(readiness::missingFeatures, () -> false);
      await(readiness::missingParts, () -> stopping);
    }
  }

  private static void await(Callable<List<String>> missing, BooleanSupplier givenUp)
      throws Exception {
    long start = System.nanoTime();
    while (!givenUp.getAsBoolean() && !missing.call().isEmpty()) {
      if (System.nanoTime() - start > STEP_LIMIT.toNanos()) {
        throw new TimeoutException(
            "the engine did not start in time; it waited for " + String.join(", ", missing.call()));
      }
      Thread.sleep(POLL.toMillis());
    }
  }

  public void awaitStop() throws Exception {
    main.awaitShutdown();
  }

  /** Lets a start that is under way reach a point where it can be left. */
  public void stop() throws Exception {
    stopping = true;
    synchronized (this) {
      if (!main.destroy()) {
        throw new TimeoutException("the engine did not stop in time");
      }
    }
  }
}
