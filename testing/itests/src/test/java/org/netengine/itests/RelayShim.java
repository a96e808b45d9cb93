package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimListener;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenFlowSocket;

/** The smallest shim: it relays between the core and one OpenFlow 1.3 bridge. */
final class RelayShim implements ShimListener, AutoCloseable {
  private static final Version VERSION = Version.OF_13;

  private final DatapathId datapath;
  private final OpenFlowSocket socket;
  private final ShimClient client;

  RelayShim(CoreAddress core, Bridge bridge, long datapath) throws IOException {
    this.datapath = new DatapathId(datapath);
    socket = new OpenFlowSocket(bridge);
    socket.send(Header.message(VERSION, Kind.HELLO, 0));
    assertThat(Kind.of(socket.read())).isEqualTo(Kind.HELLO);
    client = new ShimClient(core, bridge.name(), List.of(Protocol.openFlow(VERSION.wire())), this);
    client.start();
    new Thread(this::relayToCore, "relay-shim").start();
  }

  @Override
  public void attached() {
    send(Header.message(VERSION, Kind.FEATURES_REQUEST, 0));
  }

  @Override
  public void toSwitch(Message message) {
    send(message.payload());
  }

  private void send(byte[] openFlow) {
    try {
      socket.send(openFlow);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void relayToCore() {
    try (client) {
      while (true) {
        client.send(datapath, socket.read());
      }
    } catch (IOException e) {
      // The socket was closed, which is how this shim ends.
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
