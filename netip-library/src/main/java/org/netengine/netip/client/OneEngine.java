package org.netengine.netip.client;

import java.util.List;
import java.util.Set;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.Protocol;

/** Attaches a backend to one engine. */
final class OneEngine implements Uplink {
  private final Connection connection;
  private final RemoteModule controller;
  private final BackendHandshake handshake;

  OneEngine(CoreAddress core, String name, ModuleListener controllerListener) {
    connection = new Connection(core, name);
    controller = new RemoteModule(name, controllerListener, this::send);
    handshake = new BackendHandshake(connection, controller);
  }

  @Override
  public RemoteModule addModule(String name, ModuleListener listener) {
    RemoteModule module = new RemoteModule(name, listener, this::send);
    handshake.add(module);
    connection.execute(handshake::announceModules);
    return module;
  }

  private void send(Message message) {
    connection.execute(
        () -> {
          if (connection.isEstablished() && handshake.isAssigned(message.module())) {
            connection.write(message);
          }
        },
        message.payload().length);
  }

  @Override
  public RemoteModule controller() {
    return controller;
  }

  @Override
  public Set<Protocol> agreed() {
    return handshake.agreed();
  }

  @Override
  public void start(List<Protocol> protocols) {
    handshake.offer(protocols);
    connection.start(handshake);
  }

  /** Gives up the connection, and attaches again. Call this from a listener. */
  void startOver() {
    connection.restart();
  }

  @Override
  public void close() {
    connection.close();
  }
}
