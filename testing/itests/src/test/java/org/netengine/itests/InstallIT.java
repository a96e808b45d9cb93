package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a user gets: the archive, the Python package and the Maven artifacts, away from the
 * checkout.
 */
class InstallIT {
  private static final String VERSION = System.getProperty("netengine.version");

  @TempDir private static Path place;
  private static Path home;

  @TempDir Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    Path parent = Files.createDirectory(place.resolve("my software"));
    run(
        parent,
        "tar",
        "-xzf",
        Checkout.ROOT.resolve("features/target/netengine-" + VERSION + ".tar.gz"));
    home = parent.resolve("netengine-" + VERSION);
  }

  private static String run(Path where, Object... words) throws Exception {
    return Child.run(
            new ProcessBuilder(Stream.of(words).map(Object::toString).toList())
                .directory(where.toFile()),
            "")
        .successfulOut();
  }

  /**
   * Root ignores permissions, so the folder is mounted read-only, in a namespace of the demo's own.
   */
  @Test
  void theArchiveRunsTheDemoFromAReadOnlyFolderWithSpaces() throws Exception {
    String script =
        "mount --bind -o ro \"$0\" \"$0\" && ! touch \"$0/x\" && exec \"$0/bin/netengine\" demo";

    assertThat(run(folder, "unshare", "--map-root-user", "--mount", "sh", "-c", script, home))
        .contains("dropped by Firewall");
  }

  @Test
  void everyCommandExplainsItself() throws Exception {
    Launcher launcher = new Launcher(home, folder);
    List<String> commands =
        Pattern.compile("(?m)^  ([a-z]+) ")
            .matcher(launcher.call("--help").successfulOut())
            .results()
            .map(row -> row.group(1))
            .toList();

    assertThat(commands).contains("demo", "run", "check", "shell", "watch", "ryu");
    for (String command : commands) {
      assertThat(launcher.call(command, "--help").successfulOut())
          .containsIgnoringCase("usage: netengine " + command);
    }
  }

  @Test
  void theUnitsCommandRunsAnEngineThatAModuleBuiltElsewhereAttachesTo() throws Exception {
    Path project = buildTheExampleModule();
    String unit = Files.readString(home.resolve("lib/systemd/netengine.service"));
    String command =
        unit.lines()
            .filter(line -> line.startsWith("ExecStart=/opt/netengine/bin/netengine run "))
            .findAny()
            .orElseThrow();
    String[] arguments =
        command
            .split(" run ")[1]
            .replace("/etc/netengine", "examples/firewall")
            .replace("/var/lib/netengine", "state")
            .split(" ");
    run(folder, "cp", "-r", home.resolve("examples"), ".");

    try (RunningEngine engine = RunningEngine.start(new Launcher(home, folder), arguments);
        Child hub =
            new Child(
                new ProcessBuilder(
                        "java",
                        "-cp",
                        "target/classes:target/dependency/*",
                        "example.Hub",
                        Integer.toString(engine.portOffset()))
                    .directory(project.toFile()))) {
      eventually()
          .untilAsserted(
              () ->
                  assertThat(engine.shell("netide:listModules").out())
                      .as(hub.output())
                      .contains("Hub", "Firewall"));
      engine.process().handle().destroy();
      assertThat(engine.process().finish().status())
          .as("the status after systemd's SIGTERM")
          .isZero();
    }
  }

  /**
   * In a repository of its own, which holds what {@code mvn install} would put there and mirrors
   * this build's.
   */
  private Path buildTheExampleModule() throws Exception {
    Path repository = folder.resolve("repository");
    install(repository, Checkout.ROOT, "netengine");
    for (String path :
        List.of(
            "netip-library", "libraries/flow-model", "core-api", "libraries/path-labels", "apps")) {
      Path module = Checkout.ROOT.resolve(path);
      Path target = install(repository, module, module.getFileName().toString());
      String jar = module.getFileName() + "-" + VERSION + ".jar";
      Files.copy(module.resolve("target").resolve(jar), target.resolve(jar));
    }
    String mirror =
        "<settings><mirrors><mirror><id>build</id><mirrorOf>*</mirrorOf><url>%s</url></mirror></mirrors></settings>";
    Path settings =
        Files.writeString(
            folder.resolve("settings.xml"),
            mirror.formatted(Path.of(System.getProperty("maven.repository")).toUri()));
    run(folder, "cp", "-r", home.resolve("examples/java-module"), ".");
    Path project = folder.resolve("java-module");
    run(
        project,
        "mvn",
        "-B",
        "-q",
        "--no-snapshot-updates",
        "-s",
        settings,
        "-gs",
        settings,
        "-Dmaven.repo.local=" + repository);
    return project;
  }

  private static Path install(Path repository, Path module, String artifact) throws IOException {
    Path target =
        Files.createDirectories(
            repository.resolve("org/netengine").resolve(artifact).resolve(VERSION));
    Files.copy(module.resolve("pom.xml"), target.resolve(artifact + "-" + VERSION + ".pom"));
    return target;
  }

  @Test
  void thePythonBackendInstallsFromAWheelAndFromGit() throws Exception {
    run(folder, "git", "init", "-q", "source");
    run(folder, "cp", "-r", Checkout.ROOT.resolve("backend-ryu"), "source");
    run(folder, "git", "-C", "source", "add", ".");
    run(
        folder,
        "git",
        "-C",
        "source",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "commit",
        "-qm",
        "The package");
    pip("wheel", "--wheel-dir=wheels", "./source/backend-ryu");

    pip("install", "--target=from-wheel", "--find-links=wheels", "netengine-ryu");
    pip(
        "install",
        "--target=from-git",
        "git+" + folder.resolve("source").toUri() + "#subdirectory=backend-ryu");

    for (String target : List.of("from-wheel", "from-git")) {
      assertThat(
              run(folder, "env", "PYTHONPATH=" + target, target + "/bin/netengine-ryu", "--help"))
          .contains("--port-offset");
    }
  }

  private void pip(String... arguments) throws Exception {
    run(
        folder,
        Stream.of(
                List.of("/usr/bin/python3", "-m", "pip"),
                List.of(arguments),
                List.of(
                    "-q",
                    "--no-index",
                    "--no-deps",
                    "--no-build-isolation",
                    "--disable-pip-version-check"))
            .flatMap(List::stream)
            .toArray());
  }
}
