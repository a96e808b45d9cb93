package org.netengine.launcher.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Sighting;

class SightingTextTest {
  private static String fromBackend(Message message) {
    return SightingText.of(new Sighting(Sighting.Direction.FROM_BACKEND, "backend-a", message));
  }

  private static String openFlow(byte[] payload) {
    return fromBackend(Messages.openFlow(7, new ModuleId(3), new DatapathId(42), payload));
  }

  @Test
  void aCommandShowsItsEventItsMatchAndItsActions() {
    FlowMod command = FlowMod.add(Match.parse("in_port=1"), 5, List.of(Action.output(2)));

    assertThat(openFlow(command.encode(Version.OF_13, 0)))
        .isEqualTo(
            "backend-a > core switch=0x2a module=3 nxid=7 FLOW_MOD add table=0 priority=5 in_port=1 actions=output:2");
  }

  @Test
  void brokenOpenFlowIsNamedAndEndsNothing() {
    assertThat(openFlow(new byte[3]))
        .endsWith("(3 bytes that are not one message of a known version)");
    assertThat(openFlow(Header.message(Version.OF_13, Kind.FLOW_MOD, 0)))
        .endsWith("FLOW_MOD (a length in the message does not fit its size)");
  }

  @Test
  void aPeersTextCannotSteerTheTerminal() {
    byte[] name = "a\033[2J\nb".getBytes(UTF_8);

    assertThat(
            fromBackend(
                new Message(MessageType.MODULE_ANN, 0, ModuleId.NONE, DatapathId.NONE, name)))
        .endsWith("MODULE_ANN a?[2J?b");
  }
}
