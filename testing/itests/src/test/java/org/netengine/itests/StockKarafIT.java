package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs {@link StockKarafScenario} in a network namespace that has only loopback, because Pax Exam
 * and a stock Karaf listen on every interface.
 */
class StockKarafIT {
  @Test
  void aStockKarafInstallsTheFeatureAndSwapsAModule(@TempDir Path folder) throws Exception {
    List<String> command = new ArrayList<>(List.of("unshare", "--map-root-user", "--net"));
    command.addAll(List.of("sh", "-c", "ip link set lo up && exec \"$@\"", "sh"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    Stream.of("netengine.checkout", "netengine.version", "karaf.version", "maven.repository")
        .forEach(key -> command.add("-D" + key + "=" + System.getProperty(key)));
    command.addAll(
        List.of(
            "-Djava.rmi.server.hostname=127.0.0.1", "-cp", System.getProperty("java.class.path")));
    command.add(StockKarafScenario.class.getName());

    assertThat(
            Child.run(new ProcessBuilder(command).directory(folder.toFile()), "").successfulOut())
        .contains("OK (2 tests)", "left at [2, 3]", "left at [3]");
  }
}
