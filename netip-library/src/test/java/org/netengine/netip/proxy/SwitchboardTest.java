package org.netengine.netip.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

class SwitchboardTest {
  private static final DatapathId ID = new DatapathId(1);
  private static final int FLOW_MOD = 14;
  private static final int PACKET_OUT = 13;

  private final List<String> sent = new ArrayList<>();
  private final List<Integer> delivered = new ArrayList<>();
  private final Switchboard<String> switchboard =
      new Switchboard<>(
          (engine, message) ->
              sent.add(engine + Notice.in(message).map(it -> " " + it.event()).orElse("")),
          message -> delivered.add((int) message.payload()[1]));

  private void notice(String engine, Notice.Event event, long epoch) {
    notice(engine, event, epoch, 7);
  }

  private void notice(String engine, Notice.Event event, long epoch, int ticket) {
    switchboard.fromEngine(engine, new Notice(event, ID, epoch, ticket).toMessage(ModuleId.NONE));
  }

  private static Message message(int nxid, int kind) {
    return Messages.openFlow(nxid, new ModuleId(1), ID, new byte[] {4, (byte) kind});
  }

  private void beginMigration() {
    notice("a", Notice.Event.OWNED, 1, 0);
    notice("b", Notice.Event.WANTED, 1);
    notice("b", Notice.Event.WANTED, 1);
    assertThat(sent).containsExactly("b COPIED", "a COPIED");
    sent.clear();
  }

  @Test
  void bothEnginesGetCommandsUntilTheSourceLetsGoAndItsLastMessagesComeFirst() {
    beginMigration();
    switchboard.fromBackend(message(0, FLOW_MOD));
    switchboard.fromEngine("b", message(0, 2));
    switchboard.fromEngine("a", message(0, 1));
    notice("a", Notice.Event.RELEASED, 1);
    switchboard.fromEngine("a", message(0, 3));
    switchboard.fromBackend(message(0, FLOW_MOD));

    assertThat(delivered).containsExactly(1, 2);
    assertThat(sent).containsExactly("a", "b", "b");
  }

  @Test
  void aSourceThatGivesUpEndsTheCopies() {
    beginMigration();
    notice("a", Notice.Event.OWNED, 1);
    switchboard.fromBackend(message(0, FLOW_MOD));

    assertThat(sent).containsExactly("a");
  }

  @Test
  void lateNoticesOfAnEarlierAttemptLeaveTheCopiesAlone() {
    beginMigration();
    notice("a", Notice.Event.OWNED, 1, 6);
    notice("c", Notice.Event.WANTED, 1, 6);
    switchboard.fromBackend(message(0, FLOW_MOD));

    assertThat(sent).containsExactly("a", "b");
  }

  @Test
  void anAttemptThatWasGivenUpBeginsNoCopies() {
    notice("a", Notice.Event.OWNED, 1);
    notice("b", Notice.Event.WANTED, 1);
    switchboard.fromBackend(message(0, FLOW_MOD));

    assertThat(sent).containsExactly("a");
  }

  @Test
  void aSourceWhoseConnectionBrokeCanKeepItsSwitch() {
    beginMigration();
    switchboard.lost("a");
    notice("a", Notice.Event.OWNED, 1);
    switchboard.fromBackend(message(0, FLOW_MOD));

    assertThat(sent).containsExactly("a");
  }

  @Test
  void theTargetIsHeardOnceTheSourceIsLost() {
    beginMigration();
    switchboard.fromEngine("b", message(0, 2));
    switchboard.lost("a");

    assertThat(delivered).containsExactly(2);
  }

  @Test
  void anOwnerOfAnEarlierEpochIsNeitherHeardNorCommanded() {
    notice("b", Notice.Event.OWNED, 2);
    notice("a", Notice.Event.OWNED, 1);
    notice("c", Notice.Event.WANTED, 1);
    switchboard.fromEngine("a", message(0, 1));
    switchboard.fromBackend(message(0, FLOW_MOD));

    assertThat(delivered).isEmpty();
    assertThat(sent).containsExactly("b");
  }

  @Test
  void fencesAndPacketsGoToTheEngineOfTheirEvent() {
    int nxid = 63 << Switchboard.EVENT_BITS | 5;
    notice("b", Notice.Event.OWNED, 1);
    switchboard.fromEngine(
        "a", Messages.openFlow(nxid, new ModuleId(1), new DatapathId(2), new byte[2]));
    switchboard.fromBackend(message(nxid, FLOW_MOD));
    switchboard.fromBackend(message(nxid, PACKET_OUT));
    switchboard.fromBackend(Messages.fence(nxid, new ModuleId(1)));

    assertThat(sent).containsExactly("b", "a", "a");
  }
}
