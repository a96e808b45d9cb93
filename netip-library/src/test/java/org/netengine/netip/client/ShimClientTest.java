package org.netengine.netip.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;
import org.netengine.testing.FreePort;

class ShimClientTest {
  private static final List<Protocol> OF_10 = List.of(Protocol.openFlow(1));
  private static final ModuleId CORE = new ModuleId(99);
  private static final DatapathId SWITCH = new DatapathId(42);

  private final CoreAddress address = new CoreAddress("127.0.0.1", FreePort.find());

  @AutoClose private final ShimClient client = new ShimClient(address, "test", OF_10, new Mirror());

  private final class Mirror implements ShimListener {
    @Override
    public void attached() {
      client.switchUp(SWITCH, new byte[] {1, 6, 0, 8, 1, 2, 3, 4});
    }

    @Override
    public void toSwitch(Message message) {
      client.send(message.datapath(), message.payload());
    }
  }

  @Test
  void everyNewCoreIsGreetedAndToldOfTheSwitches() throws Exception {
    client.start();
    for (int life = 0; life < 2; life++) {
      try (ScriptedCore core = new ScriptedCore(address)) {
        assertThat(core.next()).isEqualTo(Messages.hello(ModuleId.NONE, OF_10));
        assertThat(core.peer()).isEqualTo("shim-test");
        core.send(Messages.hello(CORE, OF_10));
        assertThat(core.next()).isEqualTo(Messages.hello(CORE, OF_10));
        assertThat(core.next().payload()).containsExactly(1, 6, 0, 8, 0, 0, 0, 0);

        core.send(Messages.openFlow(0, CORE, SWITCH, new byte[] {7}));
        assertThat(core.next())
            .isEqualTo(Messages.openFlow(0, ModuleId.NONE, SWITCH, new byte[] {7}));
        client.switchDown(SWITCH);
        assertThat(core.next()).isEqualTo(Messages.switchDown(ModuleId.NONE, SWITCH));
      }
    }
  }
}
