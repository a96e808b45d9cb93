package org.netengine.apps;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.firewall.Firewall;
import org.netengine.apps.learning.LearningSwitch;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;

/** Starts {@code builtin:learning-switch} and {@code builtin:firewall FILE} inside the engine. */
public final class BuiltInLoader implements ModuleLoader, AutoCloseable {
  private static final String PREFIX = "builtin:";

  private final CoreAddress core;
  private final String moduleFolder;
  private final Set<RunningApp> running = ConcurrentHashMap.newKeySet();

  public BuiltInLoader(String host, int portOffset, String moduleFolder) {
    core = CoreAddress.withOffset(host, portOffset);
    this.moduleFolder = moduleFolder;
  }

  @Override
  public boolean accepts(String loader) {
    return loader.strip().startsWith(PREFIX);
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) throws IOException {
    RunningApp app;
    try {
      app = RunningApp.start(core, name, create(loader.strip().substring(PREFIX.length()).strip()));
    } catch (IllegalArgumentException e) {
      throw new IOException(Names.printable(String.valueOf(e.getMessage())), e);
    }
    running.add(app);
    return () -> {
      if (running.remove(app)) {
        app.close();
      }
    };
  }

  private App create(String command) throws IOException {
    String[] words = command.split("\\s+", 2);
    if (command.equals("learning-switch")) {
      return new LearningSwitch();
    }
    if (words[0].equals("firewall") && words.length == 2) {
      return Firewall.load(resolve(words[1]));
    }
    throw new IllegalArgumentException(
        "'"
            + PREFIX
            + command
            + "' is neither 'builtin:learning-switch' nor 'builtin:firewall FILE'");
  }

  /** Whoever loads a specification must not get to read any file that the engine can. */
  private Path resolve(String name) throws IOException {
    if (moduleFolder.isBlank()) {
      throw new IllegalArgumentException("set moduleFolder to the folder that holds " + name);
    }
    Path folder = Path.of(moduleFolder).toAbsolutePath().normalize();
    Path file = folder.resolve(name).normalize();
    if (!file.startsWith(folder)
        || (Files.exists(file) && !file.toRealPath().startsWith(folder.toRealPath()))) {
      throw new IllegalArgumentException(name + " is outside the moduleFolder " + folder);
    }
    return file;
  }

  @Override
  public void close() {
    running.forEach(RunningApp::close);
    running.clear();
  }
}
