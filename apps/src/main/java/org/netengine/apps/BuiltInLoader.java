package org.netengine.apps;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.netengine.api.Registration;
import org.netengine.api.plugin.ModuleFolder;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.apps.api.RunningApp;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.BuiltInIdentity;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;

/** Starts the {@code builtin:} modules inside the engine. */
public final class BuiltInLoader implements ModuleLoader, AutoCloseable {
  private static final String PREFIX = "builtin:";

  private final CoreAddress core;
  private final Access access;
  private final ModuleFolder moduleFolder;
  private final Set<RunningApp> running = ConcurrentHashMap.newKeySet();

  public BuiltInLoader(String host, int portOffset, String moduleFolder, Access access) {
    this.access = access;
    core = CoreAddress.withOffset(host, portOffset);
    this.moduleFolder = new ModuleFolder(moduleFolder);
  }

  @Override
  public boolean accepts(String loader) {
    return loader.strip().startsWith(PREFIX);
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) throws IOException {
    Pass pass = access.issue(Permit.Role.BACKEND, Set.of(name));
    RunningApp app;
    try {
      app = create(loader, moduleFolder).startIn(core.with(BuiltInIdentity.with(pass)), name);
    } catch (IOException | IllegalArgumentException e) {
      pass.close();
      throw new IOException(Names.printable(String.valueOf(e.getMessage())), e);
    }
    running.add(app);
    return () -> {
      if (running.remove(app)) {
        app.close();
        pass.close();
      }
    };
  }

  @Override
  public boolean runsOnEveryEngine(String loader) {
    return BuiltIn.isPerSwitch(
        loader.strip().substring(PREFIX.length()).strip().split("\\s+", 2)[0]);
  }

  /**
   * Why this would not start a module, if it is a built-in one. It reads files, and starts nothing.
   */
  public static Optional<String> problemOf(String loader, Path folder) {
    try {
      if (loader.strip().startsWith(PREFIX)) {
        create(loader, new ModuleFolder(folder.toString()));
      }
      return Optional.empty();
    } catch (IOException | IllegalArgumentException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private static BuiltIn create(String loader, ModuleFolder moduleFolder) throws IOException {
    String command = loader.strip().substring(PREFIX.length()).strip();
    String[] words = command.split("\\s+", 2);
    return BuiltIn.of(words[0], words.length == 2 ? words[1] : "", moduleFolder::resolve)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'"
                        + PREFIX
                        + command
                        + "' is none of "
                        + BuiltIn.FORMS.stream()
                            .map(form -> "'" + PREFIX + form + "'")
                            .collect(Collectors.joining(", "))));
  }

  @Override
  public void close() {
    running.forEach(RunningApp::close);
    running.clear();
  }
}
