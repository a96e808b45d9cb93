package org.netengine.netip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.netengine.testing.FreePort;

class BackendClientTest {
  private static final List<Protocol> OF_13 = List.of(Protocol.openFlow(4));
  private static final ModuleId BACKEND = new ModuleId(1);
  private static final ModuleId MODULE = new ModuleId(2);
  private static final DatapathId SWITCH = new DatapathId(42);

  private final CoreAddress address = new CoreAddress("127.0.0.1", FreePort.find());
  private final BlockingQueue<Message> heard = new LinkedBlockingQueue<>();

  @AutoClose
  private final BackendClient client =
      new BackendClient(address, "backend-test-1", OF_13, (to, message) -> {});

  private final RemoteModule module =
      client.addModule("Monitor", (to, message) -> heard.add(message));

  @BeforeEach
  void startBeforeTheCore() {
    client.start();
  }

  private void shakeHands(ScriptedCore core) throws Exception {
    assertThat(core.next()).isEqualTo(Messages.announcement(ModuleId.NONE, "backend-test-1"));
    core.send(Messages.acknowledgement(BACKEND, "backend-test-1"));
    assertThat(core.next()).isEqualTo(Messages.announcement(BACKEND, "Monitor"));
    core.send(Messages.acknowledgement(MODULE, "Monitor"));
    assertThat(core.next()).isEqualTo(Messages.hello(BACKEND, OF_13));
    core.send(Messages.hello(BACKEND, OF_13));
    await().until(module::isAttached);
  }

  @Test
  void aFenceMayFollowLaterFromAnotherThread() throws Exception {
    try (ScriptedCore core = new ScriptedCore(address)) {
      shakeHands(core);
      Message event = Messages.openFlow(9, MODULE, SWITCH, new byte[8]);
      core.send(event);
      assertThat(heard.poll(20, TimeUnit.SECONDS)).isEqualTo(event);

      module.send(9, SWITCH, new byte[] {1});
      module.fence(0);
      module.fence(9);
      assertThat(core.next()).isEqualTo(Messages.openFlow(9, MODULE, SWITCH, new byte[] {1}));
      assertThat(core.next()).isEqualTo(Messages.fence(9, MODULE));
    }
  }

  @Test
  void anUnansweredHandshakeIsRepeatedAndHeartbeatsFollowIt() throws Exception {
    try (ScriptedCore core = new ScriptedCore(address)) {
      assertThat(core.next().type()).isEqualTo(MessageType.MODULE_ANN);
      shakeHands(core);
      assertThat(core.nextOfAnyType()).isEqualTo(Messages.heartbeat(BACKEND));
    }
  }

  @Test
  void aRestartedCoreHearsTheAnnouncementsAgainAndNothingStale() throws Exception {
    try (ScriptedCore core = new ScriptedCore(address)) {
      shakeHands(core);
    }
    await().until(() -> !module.isAttached());
    module.fence(1);
    try (ScriptedCore core = new ScriptedCore(address)) {
      shakeHands(core);
      assertThat(client.agreed()).containsExactlyElementsOf(OF_13);
    }
  }

  @Test
  void aModuleAddedLaterIsAnnouncedAndItsFailureHarmsNoOther() throws Exception {
    try (ScriptedCore core = new ScriptedCore(address)) {
      shakeHands(core);
      RemoteModule late =
          client.addModule(
              "Late",
              (to, message) -> {
                throw new IllegalStateException("a fault in the module");
              });
      assertThat(core.next()).isEqualTo(Messages.announcement(BACKEND, "Late"));
      core.send(Messages.acknowledgement(new ModuleId(3), "Late"));
      core.send(Messages.openFlow(1, new ModuleId(3), SWITCH, new byte[8]));
      core.send(Messages.openFlow(2, MODULE, SWITCH, new byte[8]));

      assertThat(heard.poll(20, TimeUnit.SECONDS)).extracting(Message::nxid).isEqualTo(2);
      assertThat(late.isAttached()).isTrue();
    }
  }

  @Test
  void aBurstLargerThanEveryQueueArrivesWholeAndInOrder() throws Exception {
    int count = 100_000;
    try (ScriptedCore core = new ScriptedCore(address)) {
      shakeHands(core);
      CompletableFuture<Void> sender =
          CompletableFuture.runAsync(() -> IntStream.rangeClosed(1, count).forEach(module::fence));
      for (int nxid = 1; nxid <= count; nxid++) {
        assertThat(core.next().nxid()).isEqualTo(nxid);
      }
      sender.join();
    }
  }

  @Test
  void aListenerThatThrowsFailsItsEventAlsoIfItFencedOnTheWayOut() throws Exception {
    ModuleId guard = new ModuleId(3);
    try (ScriptedCore core = new ScriptedCore(address)) {
      shakeHands(core);
      client.addModule(
          "Guard",
          (to, message) -> {
            try {
              if (message.nxid() == 1) {
                throw new IllegalStateException("no verdict");
              }
            } finally {
              to.fence(message.nxid());
            }
            if (message.nxid() == 3) {
              to.send(0, SWITCH, new byte[] {1});
            }
          });
      assertThat(core.next()).isEqualTo(Messages.announcement(BACKEND, "Guard"));
      core.send(Messages.acknowledgement(guard, "Guard"));
      IntStream.rangeClosed(1, 3)
          .forEach(nxid -> core.send(Messages.openFlow(nxid, guard, SWITCH, new byte[8])));

      assertThat(List.of(core.next(), core.next(), core.next(), core.next()))
          .containsExactly(
              Messages.failedFence(1, guard, "java.lang.IllegalStateException: no verdict"),
              Messages.fence(2, guard),
              Messages.fence(3, guard),
              Messages.openFlow(0, guard, SWITCH, new byte[] {1}));
    }
  }

  @Test
  void answersToAnEarlierConnectionDisturbNoEngineOfACluster() throws Exception {
    List<CoreAddress> engines =
        List.of(
            new CoreAddress("127.0.0.1", FreePort.find()),
            new CoreAddress("127.0.0.1", FreePort.find()));
    try (ScriptedCore first = new ScriptedCore(engines.get(0));
        ScriptedCore second = new ScriptedCore(engines.get(1));
        BackendClient everywhere = new BackendClient(engines, "b", OF_13, (to, message) -> {})) {
      everywhere.addModule("Guard", (to, message) -> to.fence(message.nxid()));
      everywhere.start();
      int nxid = 0;
      for (ScriptedCore core : List.of(first, second)) {
        Message message = core.next();
        core.send(Messages.acknowledgement(MODULE, "Guard"));
        core.send(Messages.hello(BACKEND, OF_13));
        for (; message.type() == MessageType.MODULE_ANN; message = core.next()) {
          String name = Payloads.name(message);
          core.send(Messages.acknowledgement(name.equals("b") ? BACKEND : MODULE, name));
        }
        assertThat(message.module()).isEqualTo(BACKEND);
        core.send(message);
        core.send(Messages.openFlow(++nxid, MODULE, new DatapathId(nxid), new byte[8]));
        assertThat(core.next()).isEqualTo(Messages.fence(nxid, MODULE));
      }
    }
  }

  @Test
  void aClientOfSeveralEnginesLeavesTheOneThatItsListenersCannotKeepUpWith() throws Exception {
    List<CoreAddress> engines =
        List.of(
            new CoreAddress("127.0.0.1", FreePort.find()),
            new CoreAddress("127.0.0.1", FreePort.find()));
    CompletableFuture<Void> unblocked = new CompletableFuture<>();
    try (ScriptedCore core = new ScriptedCore(engines.get(0));
        BackendClient stuck =
            new BackendClient(engines, "b", OF_13, (to, message) -> unblocked.join())) {
      try {
        stuck.start();
        for (Message message = core.next(); message.type() != MessageType.HELLO; ) {
          core.send(Messages.acknowledgement(BACKEND, "b"));
          message = core.next();
        }
        core.send(Messages.hello(BACKEND, OF_13));
        await().until(() -> !stuck.agreed().isEmpty());

        Message large = Messages.openFlow(0, BACKEND, SWITCH, new byte[Message.MAX_PAYLOAD]);
        await()
            .pollInSameThread()
            .until(
                () -> {
                  IntStream.range(0, 400).forEach(unused -> core.send(large));
                  return stuck.agreed().isEmpty();
                });
        assertThat(core.next()).isEqualTo(Messages.announcement(ModuleId.NONE, "b"));
      } finally {
        unblocked.complete(null);
      }
    }
  }
}
