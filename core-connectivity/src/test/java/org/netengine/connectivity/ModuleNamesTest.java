package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.access.BuiltInIdentity;
import org.netengine.state.JournalFolder;

/** Who gets the name of a built-in module, and when. */
class ModuleNamesTest {
  private static final String BUILT_IN = BuiltInIdentity.with(Optional::empty).identity("inner");

  private Bench bench = new Bench();

  private void reserve(String... names) {
    bench.peers.backends().names().reserve(Set.of(names), Set.of());
    bench.pass(100);
  }

  private void startBuiltIn() {
    ModuleId id = bench.announce(BUILT_IN, ModuleId.NONE, "inner");
    bench.announce(BUILT_IN, id, "Guard");
    bench.from(BUILT_IN, Messages.hello(id, Bench.OF_13));
  }

  private void assertRefused(String peer) {
    assertThat(bench.sentTo(peer))
        .singleElement()
        .extracting(message -> Payloads.refusal(message).orElseThrow().module())
        .isEqualTo("Guard");
    assertThat(bench.incidents.counts()).containsKey("reserved_module_name");
  }

  private String guardsBackend() {
    return bench.listener.modules.get("Guard").backend().name();
  }

  @Test
  void aPeerIsRefusedBeforeWhileAndAfterTheBuiltInModuleRunsWhateverItCallsItself() {
    reserve("Guard");
    ModuleId stranger = bench.attach("inner", "Other");
    Runnable attempt =
        () -> {
          bench.from("inner", Messages.announcement(stranger, "Guard"));
          assertRefused("inner");
        };
    attempt.run();
    startBuiltIn();
    attempt.run();
    bench.peers.disconnected(PeerIdentity.of(BUILT_IN));
    attempt.run();
    bench.from("inner", Messages.fence(1, bench.idOf("Guard")));

    assertThat(bench.listener.take())
        .containsExactly("+module Other", "+module Guard", "-module Guard");
  }

  @Test
  void aPeerTakesAFreedNameOnlyWithItsHello() {
    reserve("Guard");
    startBuiltIn();
    ModuleId id = bench.announce("outer", ModuleId.NONE, "outer");
    bench.from("outer", Messages.announcement(id, "Guard"));
    assertRefused("outer");

    reserve();
    assertThat(bench.sentTo("outer"))
        .containsExactly(Messages.acknowledgement(bench.idOf("Guard"), "Guard"));
    assertThat(bench.listener.take()).containsExactly("+module Guard");

    bench.from("outer", Messages.hello(id, Bench.OF_13));
    assertThat(bench.sentTo("outer")).containsExactly(Messages.hello(id, Bench.OF_13));
    assertThat(bench.listener.take()).containsExactly("-module Guard", "+module Guard");
    assertThat(guardsBackend()).isEqualTo("outer");

    ModuleId inner = bench.announce(BUILT_IN, ModuleId.NONE, "inner");
    bench.from(BUILT_IN, Messages.announcement(inner, "Guard"));
    assertThat(bench.listener.take()).isEmpty();
  }

  @Test
  void aPeerThatLeftWhileItWaitedTakesNothing() {
    reserve("Guard");
    startBuiltIn();
    bench.from("gone", Messages.announcement(bench.attach("gone"), "Guard"));
    bench.peers.disconnected(PeerIdentity.of("gone"));
    bench.listener.take();
    reserve();
    assertThat(bench.listener.take()).isEmpty();
  }

  @Test
  void aPeerThatHadTheNameLosesItAtOnceAndGetsItBackWhenItIsFree() {
    bench.attach("outer", "Guard");
    reserve("Guard");
    assertRefused("outer");
    assertThat(bench.listener.take()).containsExactly("+module Guard", "-module Guard");
    reserve();
    assertThat(bench.listener.take()).containsExactly("+module Guard");
  }

  @Test
  void aNameThatIsHandedOverStaysWithItsPeerUntilTheBuiltInModuleIsThere() {
    bench.attach("outer", "Guard");
    bench.peers.backends().names().reserve(Set.of("Guard"), Set.of("Guard"));
    reserve("Guard");
    assertThat(bench.listener.take()).containsExactly("+module Guard");
    startBuiltIn();
    assertRefused("outer");
    assertThat(guardsBackend()).isEqualTo("inner");
  }

  @Test
  void afterARestartNobodyInheritsTheNameWithAnIdentity(@TempDir Path folder) throws IOException {
    try (DirectoryJournal journal = new DirectoryJournal(new JournalFolder(folder))) {
      bench = new Bench(journal.directory());
      startBuiltIn();
    }
    ModuleId guard = bench.idOf("Guard");
    assertThat(Files.readString(folder.resolve("directory"), ISO_8859_1))
        .contains("inner")
        .doesNotContain(BUILT_IN);
    assertThat(PeerIdentity.of(BUILT_IN)).hasToString("inner");

    try (DirectoryJournal journal = new DirectoryJournal(new JournalFolder(folder))) {
      bench = new Bench(journal.directory());
      reserve("Guard");
      bench.from("inner", Messages.fence(1, guard));
      assertRefused("inner");
      assertThat(bench.listener.modules).isEmpty();
      startBuiltIn();
      assertThat(bench.idOf("Guard")).isEqualTo(guard);
    }
  }
}
