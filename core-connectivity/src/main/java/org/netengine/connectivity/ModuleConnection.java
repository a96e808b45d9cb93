package org.netengine.connectivity;

import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

/** A module, or a controller, from the moment it connects until it is cut off. */
final class ModuleConnection implements ModuleLink {
  private final String name;
  private final ModuleId id;
  private final BackendPeer backend;
  private boolean connected = true;

  ModuleConnection(String name, ModuleId id, BackendPeer backend) {
    this.name = name;
    this.id = id;
    this.backend = backend;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public ModuleId id() {
    return id;
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public void send(int nxid, DatapathId datapath, byte[] openFlow) {
    send(Messages.openFlow(nxid, id, datapath, openFlow));
  }

  @Override
  public void sendSwitchDown(DatapathId datapath) {
    send(Messages.switchDown(id, datapath));
  }

  @Override
  public void sendTopology(DatapathId datapath, String json) {
    send(Messages.topology(id, datapath, json));
  }

  void send(Message message) {
    if (connected) {
      backend.send(message);
    }
  }

  void cutOff() {
    connected = false;
  }

  @Override
  public String toString() {
    return name;
  }
}
