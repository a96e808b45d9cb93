package org.netengine.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.netip.Names;
import org.netengine.netip.access.ClientKey;
import org.netengine.netip.access.KeyFolder;
import org.netengine.netip.access.Permit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "keygen",
    description =
        "Makes the engine's CURVE key and, given a name, an allowed client's. It overwrites nothing.")
final class KeygenCommand implements Callable<Integer> {
  @Parameters(paramLabel = "NAME", arity = "0..1", description = "Names the client's files.")
  @Nullable String name;

  @Option(
      names = "--role",
      paramLabel = "ROLE",
      description = "What the client is: ${COMPLETION-CANDIDATES}.")
  Permit.@Nullable Role role;

  @Option(
      names = "--module",
      paramLabel = "MODULE",
      description = "A module that the backend may announce. Repeat it for each.")
  Set<String> modules = new LinkedHashSet<>();

  @Option(names = "--keys", paramLabel = "DIR", description = "The key folder; ./keys by default.")
  Path path = Path.of("keys");

  @Override
  public Integer call() throws IOException, LaunchException {
    if ((name == null) != (role == null)) {
      throw new LaunchException("a client's key needs both a NAME and a --role");
    }
    if (modules.isEmpty() == (role == Permit.Role.BACKEND)) {
      throw new LaunchException(
          "--role backend needs at least one --module, and no other role takes one");
    }
    KeyFolder folder = new KeyFolder(path);
    try {
      modules.forEach(Names::check);
      if (folder.create()) {
        System.out.println(
            "Wrote " + folder.engineFile() + ". Run the engine with --set keyFolder=" + path);
      } else if (name == null) {
        System.out.println(folder.engineFile() + " exists, and was left as it is.");
      }
      if (name != null && role != null) {
        Path file = folder.addClient(name, role, modules);
        System.out.println(
            "Wrote and allowed " + file + ". Give it to the client, in " + ClientKey.FILE_VARIABLE);
      }
    } catch (IllegalArgumentException e) {
      throw new LaunchException(String.valueOf(e.getMessage()));
    }
    return 0;
  }
}
