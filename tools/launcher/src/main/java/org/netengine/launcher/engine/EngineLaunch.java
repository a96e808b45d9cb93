package org.netengine.launcher.engine;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;

/** The engine, running in this JVM. A JVM can run only one, once. */
public final class EngineLaunch implements AutoCloseable {
  private final StateFolder state;
  private final Closeable claim;
  private final IsolatedKaraf karaf;
  private final Thread onSignal = new Thread(this::stopAndExit, "netengine-stop");

  private EngineLaunch(StateFolder state, Closeable claim, IsolatedKaraf karaf) {
    this.state = state;
    this.claim = claim;
    this.karaf = karaf;
  }

  /** Starts the engine, and returns once all its bundles serve. */
  public static EngineLaunch start(
      Distribution distribution, StateFolder state, EngineSettings settings)
      throws IOException, LaunchException {
    KarafBase.checkUsable(distribution, state);
    settings.checkSafe();
    Closeable claim = state.claim();
    EnginePorts ports = new EnginePorts(settings);
    ports.checkFree();
    ConsoleLogin login = ConsoleLogin.generate(ports.console());
    KarafBase.create(distribution, state, settings, login).forEach(System::setProperty);

    EngineLaunch engine = new EngineLaunch(state, claim, new IsolatedKaraf(distribution));
    Runtime.getRuntime().addShutdownHook(engine.onSignal);
    try {
      engine.karaf.start();
      login.write(state.consoleFile());
      return engine;
    } catch (IOException | LaunchException e) {
      engine.close();
      throw e;
    }
  }

  /** Waits until the console's {@code system:shutdown} stops the engine. */
  public void awaitStop() throws LaunchException {
    karaf.awaitStop();
  }

  @Override
  public void close() throws IOException, LaunchException {
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException e) {
      return; // A signal came first, and the hook is at work.
    }
    stop();
  }

  private void stop() throws IOException, LaunchException {
    try (claim) {
      Files.deleteIfExists(state.consoleFile());
      karaf.stop();
    }
  }

  /** A signal is the usual way to stop, so it gives status 0 and not the JVM's 128 + signal. */
  private void stopAndExit() {
    try {
      stop();
      Runtime.getRuntime().halt(0);
    } catch (IOException | LaunchException e) {
      System.err.println("netengine: " + e.getMessage());
    }
  }
}
