package org.netengine.loader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.Registration;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.ClientKey;
import org.netengine.netip.access.Guard;
import org.netengine.netip.access.KeyPair;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;
import org.zeromq.ZMQ;

class ProcessLoaderTest {
  @TempDir Path modules;
  @TempDir Path state;
  private final CompletableFuture<String> ended = new CompletableFuture<>();

  private Access access = Access.OPEN;

  private ProcessLoader loader(boolean enabled) {
    return new ProcessLoader(
        new CommandLines("127.0.0.1", 7),
        modules.toString(),
        state.toString(),
        "",
        enabled,
        access);
  }

  private void script(String name, String body) throws IOException {
    assertThat(
            Files.writeString(modules.resolve(name), "#!/bin/sh\n" + body + "\n")
                .toFile()
                .setExecutable(true))
        .isTrue();
  }

  private ProcessHandle started(String name) throws IOException {
    return ProcessHandle.of(
            Long.parseLong(
                Files.readString(state.resolve("modules/" + name + ".pid")).split(" ")[0]))
        .orElseThrow();
  }

  @Test
  void aProcessGetsAKeyForItsOwnNameAloneUntilItIsStopped() throws IOException {
    ClientKey key = new ClientKey(new KeyPair("own", "hidden"), "engine");
    List<String> events = new ArrayList<>();
    access =
        new Access() {
          @Override
          public Pass issue(Permit.Role role, Set<String> names) {
            events.add(role + " " + names);
            return new Pass(Optional.of(key), () -> events.add("withdrawn"));
          }

          @Override
          public Optional<Guard> guard(
              ZMQ.Context context,
              ZMQ.Socket socket,
              Set<Permit.Role> roles,
              Guard.Refusals refusals) {
            return Optional.empty();
          }
        };
    script("app", "printf %s \"$NETENGINE_KEY\"");

    try (Registration module = loader(true).start("Nat", "app", ended::complete)) {
      ended.join();
    }

    assertThat(state.resolve("modules/Nat.log")).hasContent(key.text());
    assertThat(events).containsExactly("backend [Nat]", "withdrawn");
  }

  @Test
  void nothingIsStartedUnlessTheOperatorTurnsThatOn() {
    assertThat(loader(false).accepts("app.py")).isFalse();
    assertThat(loader(true).accepts("app.py")).isTrue();
    assertThat(loader(true).accepts("builtin:learning-switch")).isFalse();
  }

  @Test
  void namesReachTheProgramAsTextAndItsExitIsReported() throws IOException {
    script("my module; touch x", "printf '%s\\n' \"$@\"; exit 3");

    loader(true).start("../$(id)", "my module; touch x", ended::complete);

    assertThat(ended)
        .succeedsWithin(Duration.ofMinutes(1))
        .asString()
        .startsWith("it exited with status 3");
    assertThat(state.resolve("modules/..%2F%24%28id%29.log"))
        .hasContent("--name\n../$(id)\n--host\n127.0.0.1\n--port-offset\n7");
    assertThat(modules.resolve("x")).doesNotExist();
  }

  @Test
  void onlyProgramsInTheModuleFolderAreRun() throws IOException {
    Path outside = Files.writeString(state.resolve("outside"), "");
    Files.createSymbolicLink(modules.resolve("link"), outside);
    Files.writeString(modules.resolve("notes.txt"), "");

    for (String name :
        List.of(outside.toString(), modules.relativize(outside).toString(), "link")) {
      assertThatThrownBy(() -> loader(true).start("A", name, ended::complete))
          .hasMessageContaining("outside the moduleFolder");
    }
    assertThatThrownBy(() -> loader(true).start("A", "missing.py", ended::complete))
        .hasMessageEndingWith("no such file");
    assertThatThrownBy(() -> loader(true).start("A", "notes.txt", ended::complete))
        .hasMessageEndingWith("is not executable");
  }

  @Test
  void aModuleThatIgnoresTheSignalAndOneLeftByAKilledEngineAreBothEnded() throws IOException {
    script("stubborn", "trap '' TERM; echo ready; exec sleep 600");
    loader(true).start("A", "stubborn", ended::complete);
    ProcessHandle leftover = started("A");
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(state.resolve("modules/A.log")).hasContent("ready"));

    Registration second = loader(true).start("A", "stubborn", cause -> {});
    ProcessHandle successor = started("A");
    second.close();

    assertThat(leftover.onExit()).succeedsWithin(Duration.ofMinutes(1));
    assertThat(successor.onExit()).succeedsWithin(Duration.ofMinutes(1));
  }
}
