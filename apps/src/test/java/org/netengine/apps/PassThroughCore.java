package org.netengine.apps;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.connectivity.ZeroMqNetwork;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.shim.openflow.OpenFlowShim;
import org.netengine.testing.FreePort;

/** The real sockets and shim, with one module wired straight to one switch. */
final class PassThroughCore implements NetworkListener, AutoCloseable {
  final CoreAddress address = new CoreAddress("127.0.0.1", FreePort.find());
  final int portOffset = address.port() - CoreAddress.DEFAULT_PORT;
  final int switchPort = FreePort.find();
  final Queue<Message> fromModule = new LinkedBlockingQueue<>();
  final Set<String> modules = ConcurrentHashMap.newKeySet();

  private final ZeroMqNetwork network = new ZeroMqNetwork(address.host(), portOffset);
  private final OpenFlowShim shim;
  private ModuleLink module;
  private SwitchLink link;
  private int nxid;

  PassThroughCore() throws IOException {
    network.start();
    network.serve(this);
    shim = OpenFlowShim.start(new InetSocketAddress(address.host(), switchPort), address);
  }

  private void introduce() {
    if (module != null && link != null) {
      module.send(0, link.id(), link.features());
    }
  }

  @Override
  public void switchConnected(SwitchLink connected) {
    link = connected;
    introduce();
  }

  @Override
  public void switchDisconnected(SwitchLink gone) {
    module.sendSwitchDown(gone.id());
  }

  @Override
  public void fromSwitch(SwitchLink from, byte[] openFlow) {
    module.send(++nxid, from.id(), openFlow);
  }

  @Override
  public void moduleConnected(ModuleLink connected) {
    module = connected;
    modules.add(connected.name());
    introduce();
  }

  @Override
  public void moduleDisconnected(ModuleLink gone) {
    modules.remove(gone.name());
  }

  @Override
  public void greetedAgain(Backend backend) {}

  @Override
  public void fromModule(ModuleLink sender, Message message) {
    fromModule.add(message);
    if (message.type() == MessageType.OPENFLOW) {
      link.send(message.payload());
    }
  }

  @Override
  public boolean mayRelay(ModuleLink sender, DatapathId datapath) {
    return false;
  }

  @Override
  public void close() {
    shim.close();
    network.close();
  }
}
