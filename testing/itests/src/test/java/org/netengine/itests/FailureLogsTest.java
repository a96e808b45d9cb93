package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.netengine.testing.OpenVSwitch;

class FailureLogsTest {
  /** Only the test below runs it. */
  static class Failing {
    @Test
    void fails(@TempDir Path folder) throws Exception {
      try (OpenVSwitch ovs = OpenVSwitch.start();
          Child child =
              new Child(new ProcessBuilder("sh", "-c", "echo printed; echo warned >&2"))) {
        ovs.addBridge(1, 1, "OpenFlow13").close();
        child.finish();
        Path logs = Files.createDirectories(folder.resolve("state/log"));
        Files.writeString(logs.resolve("karaf.log"), "logged");
        System.err.println("said by the test's JVM");
        throw new IllegalStateException("on purpose");
      }
    }
  }

  @Test
  void aFailureNamesAFolderWithTheLogsOfProcessesThatAreGone() throws Exception {
    SummaryGeneratingListener results = new SummaryGeneratingListener();
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(selectClass(Failing.class))
                .filters(EngineFilter.includeEngines("junit-jupiter"))
                .build(),
            results);

    String message = results.getSummary().getFailures().get(0).getException().getMessage();
    assertThat(message).startsWith("The logs are in ").contains("on purpose");
    Path kept = Path.of(message.lines().findFirst().orElseThrow().split(" in ", 2)[1]);
    List<String> texts = new ArrayList<>();
    try (Stream<Path> files = Files.walk(kept)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        if (Files.isRegularFile(file)) {
          texts.add(Files.readString(file).strip());
        }
        Files.delete(file);
      }
    }
    assertThat(texts)
        .contains("printed", "warned", "logged")
        .anyMatch(text -> text.contains("said by the test's JVM"))
        .anyMatch(text -> text.contains("bridge br0"));
  }
}
