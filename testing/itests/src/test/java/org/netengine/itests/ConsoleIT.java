package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/** The console and its commands, on one engine that runs the firewall example. */
class ConsoleIT {
  /** A TCP SYN from 10.0.0.1 to port 22 of 10.0.0.2. */
  private static final byte[] SSH_SYN =
      HexFormat.of()
          .parseHex(
              "0200000000020200000000010800"
                  + "4500002800010000400666cd0a0000010a000002"
                  + "9c40001600000000000000005002200000000000");

  @TempDir static Path folder;
  private static Launcher launcher;
  private static RunningEngine engine;

  @BeforeAll
  static void start() throws Exception {
    launcher = Launcher.in(folder);
    engine = RunningEngine.start(launcher, Checkout.FIREWALL_EXAMPLE.toString());
    engine.awaitOutput("Module Firewall connected");
    engine.awaitOutput("Module LearningSwitch connected");
  }

  @AfterAll
  static void stop() throws Exception {
    engine.close();
  }

  @Test
  void listensOnItsOwnLoopbackPortsAndNoOthers() throws Exception {
    String sockets = Child.run(new ProcessBuilder("ss", "-Hltunp"), "").successfulOut();

    assertThat(
            sockets
                .lines()
                .filter(line -> line.contains("pid=" + engine.process().handle().pid() + ",")))
        .map(line -> line.split("\\s+")[4].replaceAll("\\[::ffff:|]", ""))
        .containsExactlyInAnyOrder(
            "127.0.0.1:" + engine.corePort(),
            "127.0.0.1:" + engine.managementPort(),
            "127.0.0.1:" + (engine.managementPort() + 1),
            "127.0.0.1:" + engine.webPort(),
            "127.0.0.1:" + engine.switchPort(),
            "127.0.0.1:" + engine.consolePort());
  }

  @Test
  void onlyTheOwnerCanReadThePassword() throws Exception {
    assertThat(Files.getPosixFilePermissions(engine.state().resolve("console.properties")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(Files.getPosixFilePermissions(engine.state().resolve("karaf-runtime")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void aSecondEngineOnTheSameFolderOrPortsSaysSo() throws Exception {
    String offset = "--port-offset=" + engine.portOffset();
    Outcome sameFolder = launcher.call("run", offset);
    Outcome samePorts = launcher.call("run", offset, "--state", "other");

    assertThat(sameFolder.err()).contains("another engine is running in");
    assertThat(samePorts.err()).contains("cannot open 127.0.0.1:" + engine.corePort());
    assertThat(List.of(sameFolder.status(), samePorts.status())).containsOnly(1);
    assertThat(engine.shell("echo", "unharmed").successfulOut()).isEqualTo("unharmed\n");
  }

  @Test
  void showsTheCompositionAndItsModules() throws Exception {
    assertThat(engine.shell("netide:showComposition").successfulOut())
        .contains("Firewall [active]", "call LearningSwitch");
    assertThat(engine.shell("netide:listModules").successfulOut())
        .containsPattern("Firewall .* yes +\\| active");
  }

  @Test
  void listsASwitchAndWhoDecidedItsRules() throws Exception {
    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge bridge = ovs.addBridge(42, 2, "OpenFlow13")) {
      bridge.setController(engine.switchPort());
      await()
          .atMost(Child.PATIENCE)
          .until(
              () -> {
                bridge.inject(1, SSH_SYN);
                return bridge.flows().stream().anyMatch(flow -> flow.contains("tp_dst=22"));
              });

      assertThat(engine.shell("netide:listSwitches").successfulOut())
          .containsPattern("00:00:00:00:00:00:00:2a \\| 1.3 .* composed");
      assertThat(
              engine
                  .shell("netide:listFlowMods", "--switch", "0x2a", "--module", "Firewall")
                  .successfulOut())
          .containsPattern("tcp_dst=22 *\\| drop +\\| Firewall")
          .doesNotContain("LearningSwitch");
    }
  }

  @Test
  void loadsAFileByARelativeNameThatStaysText() throws Exception {
    String name = "it's a \"$name\" \\ `x` (1);*.xml";
    Files.copy(Checkout.FIREWALL_EXAMPLE, folder.resolve(name));

    assertThat(engine.shell("netide:loadComposition", name))
        .isEqualTo(new Outcome(0, name + " is active.\n", ""));
  }

  @Test
  void aWrongSpecificationIsRefusedAndTheOldOneRunsOn() throws Exception {
    Files.writeString(
        folder.resolve("wrong.xml"),
        Files.readString(Checkout.FIREWALL_EXAMPLE)
            .replace("module=\"Firewall", "module=\"Firewal"));

    Outcome outcome = engine.shell("netide:loadComposition", "wrong.xml");

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).matches("wrong.xml:\\d+: .* did you mean 'Firewall'\\?\n");
    assertThat(engine.shell("netide:showComposition").successfulOut())
        .contains("Firewall [active]")
        .doesNotContain("wrong.xml");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          netide:listRoutingRequests   | No request waits
          netide:removeStaleModules 60 | No module has been silent for 60 s.
          netide:listIncidents         | ncident
          netide:listFlowMods --help   | Only this switch
          help netide                  | netide:listSwitches
          """)
  void aCommandAnswersOnStandardOutput(String command, String answer) throws Exception {
    assertThat(engine.shell(command).successfulOut()).contains(answer).doesNotContain("\u001B");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          netide:nothing                      | Command not found: netide:nothing
          netide:loadComposition absent.xml   | cannot read
          netide:listFlowMods --switch 7      | switch 00:00:00:00:00:00:00:07 is not connected
          netide:listFlowMods --module nobody | known: Firewall, LearningSwitch
          """)
  void aFailingCommandGivesOneLineOnStandardError(String command, String message) throws Exception {
    Outcome outcome = engine.shell(command.split(" "));

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).hasLineCount(1).contains(message);
  }

  @Test
  void commandsFromStandardInputRunUntilOneFails() throws Exception {
    Outcome outcome =
        Child.run(launcher.command(List.of("shell")), "echo one\r\nnothing\r\necho two\r\n");

    assertThat(outcome).isEqualTo(new Outcome(1, "one\n", "Command not found: nothing\n"));
  }

  @Test
  void aLongOutputArrivesWhole() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("long.txt"), "0123456789abcdefghijklmnopqrstuvwxyz\n".repeat(100_000));

    assertThat(engine.shell("shell:cat", "long.txt").successfulOut().length())
        .isEqualTo(Files.size(file));
  }

  @Test
  void onATerminalTabCompletesCommandsAndModules() throws Exception {
    ProcessBuilder terminal =
        new ProcessBuilder(
                "script", "-qec", "stty cols 200 rows 50; \"$NETENGINE\" shell", "/dev/null")
            .directory(folder.toFile());
    terminal
        .environment()
        .put("NETENGINE", Checkout.DISTRIBUTION.resolve("bin/netengine").toString());
    terminal.environment().put("TERM", "xterm");
    try (Child console = new Child(terminal)) {
      await().atMost(Child.PATIENCE).until(() -> console.output().contains("netengine>"));
      console.type("netide:listFl\t--module Learn\t");
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(() -> assertThat(console.output()).contains("owMods", "ingSwitch"));
      console.type("\rlogout\r");

      assertThat(console.finish().status()).isZero();
    }
  }
}
