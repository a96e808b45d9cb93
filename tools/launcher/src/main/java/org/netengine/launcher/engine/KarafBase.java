package org.netengine.launcher.engine;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Karaf's working folder. Each run makes it anew, so that neither an upgrade nor a crash can leave
 * a stale bundle in its cache.
 */
final class KarafBase {
  private static final String ROLES = "admin,manager,viewer,systembundles,ssh";

  /** Before the other bundles, as in the feature. */
  private static final String CLUSTER_LEVEL = "49";

  private KarafBase() {}

  /** Makes the folder, and gives the system properties that point Karaf at it. */
  static Map<String, String> create(
      Distribution distribution, StateFolder state, EngineSettings settings, ConsoleLogin login)
      throws IOException {
    Path base = state.karafBase();
    if (Files.exists(base, LinkOption.NOFOLLOW_LINKS)) {
      MoreFiles.deleteRecursively(base, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    Files.createDirectory(
        base, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    Files.createDirectories(state.plugIns());
    Path etc = base.resolve("etc");
    copy(distribution.etc(), etc);
    ConfigFile.change(etc.resolve(EngineSettings.FILE), settings.resolved(state));
    if (settings.isClustered()) {
      addClusterBundle(etc.resolve("startup.properties"));
    }
    ConfigFile.change(
        etc.resolve("org.apache.karaf.shell.cfg"),
        Map.of("sshHost", ConsoleLogin.HOST, "sshPort", Integer.toString(login.port())));
    ConfigFile.change(
        etc.resolve("users.properties"), Map.of(ConsoleLogin.USER, login.password() + "," + ROLES));
    return Map.of(
        "karaf.home", distribution.home().toString(),
        "karaf.base", base.toString(),
        "karaf.etc", etc.toString(),
        "karaf.data", base.resolve("data").toString(),
        "karaf.instances", base.resolve("instances").toString(),
        "karaf.log", Files.createDirectories(state.logs()).toString(),
        "netengine.log.pattern", state.logs().toString().replace("%", "%%"),
        "java.io.tmpdir", Files.createDirectory(base.resolve("tmp")).toString());
  }

  /** It starts with the other bundles, which spares the seconds that resolving a feature takes. */
  private static void addClusterBundle(Path startup) throws IOException {
    String sibling =
        Files.readAllLines(startup).stream()
            .filter(line -> line.contains("/core-routing/"))
            .findAny()
            .orElseThrow();
    Files.writeString(
        startup,
        "\n"
            + sibling.replace("core-routing", "core-cluster").replaceFirst("\\d+$", CLUSTER_LEVEL)
            + "\n",
        StandardOpenOption.APPEND);
  }

  static void checkUsable(Distribution distribution, StateFolder state) throws LaunchException {
    checkUsable(distribution.home(), "move the distribution");
    checkUsable(state.path(), "choose another --state");
  }

  /** Karaf puts these paths into settings that it expands and splits, with no way to escape. */
  private static void checkUsable(Path folder, String remedy) throws LaunchException {
    Matcher special = Pattern.compile("[,\\\\]|\\$\\{").matcher(folder.toString());
    if (special.find()) {
      throw new LaunchException(
          "Karaf cannot work in "
              + folder
              + " because of the '"
              + special.group()
              + "'; "
              + remedy);
    }
  }

  /** Copies content but not permissions, because the distribution may be read-only. */
  private static void copy(Path from, Path to) throws IOException {
    if (!Files.isDirectory(from)) {
      Files.write(to, Files.readAllBytes(from));
      return;
    }
    Files.createDirectory(to);
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(from)) {
      for (Path entry : entries) {
        copy(entry, to.resolve(entry.getFileName()));
      }
    }
  }
}
