package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunIT {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          run absent.xml              | absent.xml: no such file
          run --set cachelimit=1      | there is no setting 'cachelimit'
          run --set builtInShim=no    | builtInShim must be true or false
          run --port-offset 60000     | the port offset must be at most 57354
          run --state a,b             | choose another --state
          shell netide:listModules    | no engine is running
          """)
  void aMistakeIsRefusedInOneLine(String arguments, String message) throws Exception {
    Outcome outcome = Launcher.in(folder).call(arguments.split(" "));

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).hasLineCount(1).contains(message);
  }

  @Test
  void aBundleThatCannotStartEndsTheRun() throws Exception {
    Outcome outcome =
        Launcher.in(folder)
            .call("run", "--port-offset=" + RunningEngine.freePortOffset(), "--set", "ruleLimit=0");

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("core-caos did not start", "ruleLimit at least 1");
  }

  @Test
  void startsAgainAfterBeingKilledAndStopsCleanlyOnSigterm() throws Exception {
    Launcher launcher = Launcher.in(folder);
    RunningEngine.start(launcher).close();
    assertThat(launcher.call("shell", "echo").err()).contains("no engine is running");

    try (RunningEngine engine =
        RunningEngine.start(launcher, Checkout.FIREWALL_EXAMPLE.toString())) {
      assertThat(engine.shell("netide:showComposition").successfulOut()).contains("call Firewall");
      engine.process().handle().destroy();

      Outcome outcome = engine.process().finish();
      assertThat(outcome.successfulOut()).doesNotContain("ERROR", "Exception");
      assertThat(outcome.err()).isEmpty();
    }
  }

  @Test
  void runsFromOddPathsAndLeavesTheDistributionUntouched() throws Exception {
    Path copy = folder.resolve("Net Engine");
    Child.run(new ProcessBuilder("cp", "-r", Checkout.DISTRIBUTION.toString(), copy.toString()), "")
        .successfulOut();
    Path work = Files.createDirectory(folder.resolve("my lab é 100% = $5"));
    Path specification = Files.createDirectory(work.resolve("a\\b ${c}")).resolve("spec.xml");
    Files.copy(Checkout.FIREWALL_EXAMPLE, specification);
    Files.writeString(specification.resolveSibling("firewall.rules"), "default allow\n");
    List<String> before = listing(copy);

    try (RunningEngine engine =
        RunningEngine.start(
            new Launcher(copy, work), specification.toString(), "--set", "builtInShim=false")) {
      engine.awaitOutput("Module Firewall connected");

      assertThat(engine.process().output()).doesNotContain(":" + engine.switchPort(), "ERROR");
      assertThat(listing(copy)).isEqualTo(before);
    }
  }

  private static List<String> listing(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      return files.map(file -> file + " " + file.toFile().lastModified()).sorted().toList();
    }
  }
}
