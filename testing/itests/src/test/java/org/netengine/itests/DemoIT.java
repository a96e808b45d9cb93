package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @TempDir Path folder;

  /**
   * Its temporary files go to the folder that it is called from, so that one look finds them all.
   */
  private ProcessBuilder demo() {
    ProcessBuilder command = Launcher.in(folder).command(List.of("demo"));
    command.environment().merge("JAVA_OPTS", " -Djava.io.tmpdir=" + folder, String::concat);
    return command;
  }

  @Test
  void showsWhatHappenedToEachPacketAndLeavesNothingBehind() throws Exception {
    assertThat(Child.run(demo(), "").successfulOut())
        .containsPattern("ARP request +delivered to h2, h3 +the engine\n")
        .containsPattern("web again +delivered to h2 +the switch alone\n")
        .containsPattern("SSH \\(TCP 22\\) +dropped by Firewall +the switch alone\n");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void onMininetRealHostsReachTheWebButNotSsh() throws Exception {
    ProcessBuilder command = demo();
    command.command().add("--mininet");

    assertThat(Child.run(command, "").successfulOut())
        .containsPattern("web \\(TCP 80\\) +connected\n")
        .containsPattern("SSH \\(TCP 22\\) +dropped by Firewall\n");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aClusterMovesTheSwitchAndOutlivesItsOwner() throws Exception {
    ProcessBuilder command = demo();
    command.command().add("--cluster");

    assertThat(Child.run(command, "").successfulOut())
        .contains("has moved from", "has taken the switch over", "lost nothing");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aSignalStopsItsEngineAndRemovesItsFiles() throws Exception {
    try (Child demo = new Child(demo())) {
      Traffic.eventually().until(() -> demo.output().contains("PACKET"));
      List<ProcessHandle> children = demo.handle().children().toList();

      demo.handle().destroy();

      assertThat(demo.finish().status()).isNotZero();
      assertThat(children).isNotEmpty().noneMatch(ProcessHandle::isAlive);
      assertThat(folder).isEmptyDirectory();
    }
  }
}
