package org.netengine.shim.openflow;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.connectivity.ZeroMqNetwork;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;

/** The real connectivity bundle, with a listener that queues what switches do. */
final class RecordingCore implements NetworkListener, AutoCloseable {
  final BlockingQueue<SwitchLink> connected = new LinkedBlockingQueue<>();
  final BlockingQueue<SwitchLink> disconnected = new LinkedBlockingQueue<>();
  final BlockingQueue<byte[]> messages = new LinkedBlockingQueue<>();
  final ZeroMqNetwork network;

  RecordingCore(CoreAddress address) {
    network = new ZeroMqNetwork(address.host(), address.port() - CoreAddress.DEFAULT_PORT);
    network.start();
    network.serve(this);
  }

  static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    return requireNonNull(queue.poll(30, TimeUnit.SECONDS), "nothing came");
  }

  void onLoop(Runnable task) {
    network.loop().submit(Executors.callable(task));
  }

  @Override
  public void switchConnected(SwitchLink link) {
    connected.add(link);
  }

  @Override
  public void switchDisconnected(SwitchLink link) {
    disconnected.add(link);
  }

  @Override
  public void fromSwitch(SwitchLink link, byte[] openFlow) {
    messages.add(openFlow);
  }

  @Override
  public void moduleConnected(ModuleLink module) {}

  @Override
  public void moduleDisconnected(ModuleLink module) {}

  @Override
  public void greetedAgain(Backend backend) {}

  @Override
  public void fromModule(ModuleLink sender, Message message) {}

  @Override
  public boolean mayRelay(ModuleLink sender, DatapathId datapath) {
    return false;
  }

  @Override
  public void close() {
    network.close();
  }
}
