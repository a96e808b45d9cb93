package org.netengine.connectivity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.state.Journal;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.state.JournalFolder;

/** What the next run knows of the backends of the last. */
class RestartTest {
  private static final String BACKEND = "backend-a";

  @TempDir Path folder;
  @AutoClose private DirectoryJournal journal;

  private Bench restart() throws IOException {
    if (journal != null) {
      journal.close();
    }
    journal = new DirectoryJournal(new JournalFolder(folder));
    return new Bench(journal.directory());
  }

  private void store(Map<Long, String> entries) throws IOException {
    try (Journal raw = new JournalFolder(folder).open("directory", (key, value) -> {})) {
      entries.forEach((key, hex) -> raw.put(key, HexFormat.of().parseHex(hex.replace(" ", ""))));
    }
  }

  @Test
  void aBackendThatKeptRunningIsServedAtItsFirstMessage() throws IOException {
    Bench before = restart();
    before.attach(BACKEND, "Nat");

    Bench after = restart();
    after.from(BACKEND, Messages.fence(1, before.idOf("Nat")));

    assertThat(after.listener.take()).containsExactly("+module Nat", "FENCE from Nat");
    assertThat(after.listener.modules.get("Nat").backend().versions())
        .containsExactly(Version.OF_13);
  }

  @Test
  void aSilentBackendIsFoundLongBeforeItsNextHeartbeat() throws IOException {
    restart().attach(BACKEND, "Nat");
    Bench after = restart();
    after.pass(1000);
    assertThat(after.listener.take()).isEmpty();

    after.reachable.add(PeerIdentity.of(BACKEND));
    after.pass(400);

    assertThat(after.listener.take()).containsExactly("+module Nat");
  }

  @Test
  void aBackendThatAnnouncesItselfAgainConnectsOnlyOnce() throws IOException {
    ModuleId id = restart().attach(BACKEND, "Nat");
    Bench after = restart();
    after.reachable.add(PeerIdentity.of(BACKEND));
    after.pass(300);

    assertThat(after.attach(BACKEND, "Nat")).isEqualTo(id);
    after.pass(1000);

    assertThat(after.listener.take()).containsExactly("+module Nat");
  }

  @Test
  void manyRestartsLeaveNoPileOfBackends() throws IOException {
    for (int run = 0; run < 10; run++) {
      Bench bench = restart();
      bench.attach("backend-" + run, "Nat");
      assertThat(bench.idOf("Nat")).isEqualTo(new ModuleId(2));
    }
    restart();
    assertThat(journal.directory().backends())
        .extracting(ModuleDirectory.BackendEntry::name)
        .containsExactly("backend-9");
  }

  @Test
  void aBackendThatNeverReturnsIsForgottenButItsModulesKeepTheirIds() throws IOException {
    Bench first = restart();
    ModuleId old = first.attach(BACKEND, "Nat");
    restart().pass((int) BackendRediscovery.PATIENCE.toMillis());

    Bench third = restart();
    assertThat(third.peers.backends().describeModules()).isEmpty();
    assertThat(third.attach("backend-b", "Nat")).isNotIn(old, first.idOf("Nat"));
    assertThat(third.idOf("Nat")).isEqualTo(first.idOf("Nat"));
  }

  @Test
  void version1StillOpens() throws IOException {
    store(
        Map.of(
            0L,
            "01 4c 0004 00000009",
            1L,
            "01 42 0001 62 0001 42 0002 1104",
            2L,
            "01 4d 0001 4d 0001 62",
            3L,
            "01 52 0001 52"));
    Bench bench = restart();

    bench.from("b", Messages.heartbeat(new ModuleId(1)));

    assertThat(bench.peers.backends().describeModules())
        .containsExactly(
            new ModuleInfo("M", new ModuleId(2), "B", Set.of(Version.OF_13), true, Duration.ZERO));
    assertThat(bench.announce("b", new ModuleId(1), "R")).isEqualTo(new ModuleId(3));
    assertThat(bench.announce("b", new ModuleId(1), "New")).isEqualTo(new ModuleId(10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"02 52 0001 52", "01 58", "01 52 0009 52"})
  void anEntryOfAnotherFormatIsRefused(String value) throws IOException {
    store(Map.of(7L, value));

    assertThatThrownBy(this::restart)
        .isInstanceOf(IOException.class)
        .hasMessageContaining("entry 7 of the journal 'directory'");
  }
}
