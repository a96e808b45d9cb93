package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailureTest {
  /**
   * It runs in a network namespace of its own, from which nothing else can be reached. Where it
   * may, it goes ahead of the build beside it, which would add to the outages.
   */
  @Test
  void anOwnerThatIsCutOffFrozenOrKilledIsReplacedInTimeEvenInAMigration(@TempDir Path folder)
      throws Exception {
    Path output = folder.resolve("scenario.log");
    ProcessBuilder command =
        FailureScenario.java(
            List.of("nice", "-n", "-15", "unshare", "--map-root-user", "--net"),
            FailureScenario.class,
            folder.toString());
    // So that the logs of its Open vSwitch are in the folder too.
    command.environment().put("JAVA_TOOL_OPTIONS", "-Djava.io.tmpdir=" + folder);
    Process scenario = command.redirectOutput(output.toFile()).start();
    try {
      boolean ended = scenario.waitFor(4, TimeUnit.MINUTES);
      System.out.println(Files.readString(output));
      assertThat(ended && scenario.exitValue() == 0).as(Files.readString(output)).isTrue();
      assertThat(output)
          .content()
          .contains("partition: ", "freeze: ", "kill: ", "target killed: ", "source killed: ");
    } finally {
      scenario.descendants().forEach(ProcessHandle::destroyForcibly);
      scenario.destroyForcibly();
    }
  }
}
