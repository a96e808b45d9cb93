package org.netengine.loader;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.plugin.ModuleFolder;
import org.netengine.api.plugin.ModuleLoader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the file that a {@code loaderIdentification} names, if the operator has turned that on. */
public final class ProcessLoader implements ModuleLoader, Registration {
  private static final Logger LOG = LoggerFactory.getLogger(ProcessLoader.class);

  private final CommandLines commandLines;
  private final ModuleFolder modules;
  private final Path folder;
  private final boolean enabled;
  private final Set<ModuleProcess> running = ConcurrentHashMap.newKeySet();

  /** Logs and process ids go under the state folder, or under the fallback if none is set. */
  public ProcessLoader(
      CommandLines commandLines,
      String moduleFolder,
      String stateFolder,
      String fallback,
      boolean enabled) {
    this.commandLines = commandLines;
    this.enabled = enabled;
    modules = new ModuleFolder(moduleFolder);
    folder = Path.of(stateFolder.isBlank() ? fallback : stateFolder, "modules");
  }

  /** What starts with a word and a colon is another loader's. */
  @Override
  public boolean accepts(String loader) {
    return enabled && !loader.strip().matches("(?s)\\p{Alpha}+:.*");
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) throws IOException {
    List<String> command = commandLines.of(name, modules.resolve(loader.strip()));
    Files.createDirectories(folder);
    String stem = URLEncoder.encode(name, StandardCharsets.UTF_8);
    Path log = folder.resolve(stem + ".log");
    ModuleProcess process =
        ModuleProcess.start(command, modules.resolve(""), log, folder.resolve(stem + ".pid"));
    running.add(process);
    process.onExit(
        status -> ended.accept("it exited with status " + status + "; its output is in " + log));
    LOG.info("Started module {}. Its output goes to {}", name, log);
    return () -> {
      running.remove(process);
      process.stop();
    };
  }

  @Override
  public void close() {
    running.forEach(ModuleProcess::stop);
    running.clear();
  }
}
