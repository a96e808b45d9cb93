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
import org.netengine.netip.access.Access;
import org.netengine.netip.access.ClientKey;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the file that a {@code loaderIdentification} names, if the operator has turned that on. */
public final class ProcessLoader implements ModuleLoader, Registration {
  private static final Logger LOG = LoggerFactory.getLogger(ProcessLoader.class);

  private final CommandLines commandLines;
  private final Access access;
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
      boolean enabled,
      Access access) {
    this.access = access;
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
    ProcessBuilder builder = new ProcessBuilder(command).directory(modules.resolve("").toFile());
    Pass pass = access.issue(Permit.Role.BACKEND, Set.of(name));
    // The operator's own key, if the engine has inherited one, is not for the module.
    builder.environment().remove(ClientKey.FILE_VARIABLE);
    builder.environment().remove(ClientKey.TEXT_VARIABLE);
    pass.key().ifPresent(key -> builder.environment().put(ClientKey.TEXT_VARIABLE, key.text()));
    ModuleProcess process;
    try {
      process = ModuleProcess.start(builder, log, folder.resolve(stem + ".pid"));
    } catch (IOException e) {
      pass.close();
      throw e;
    }
    running.add(process);
    process.onExit(
        status -> ended.accept("it exited with status " + status + "; its output is in " + log));
    LOG.info("Started module {}. Its output goes to {}", name, log);
    return () -> {
      running.remove(process);
      process.stop();
      pass.close();
    };
  }

  @Override
  public void close() {
    running.forEach(ModuleProcess::stop);
    running.clear();
  }
}
