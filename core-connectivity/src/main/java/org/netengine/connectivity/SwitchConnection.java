package org.netengine.connectivity;

import org.netengine.api.network.SwitchLink;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Messages;

/** A switch, from the FEATURES_REPLY that introduced it until it is cut off. */
final class SwitchConnection implements SwitchLink {
  private final Transport transport;
  private final PeerIdentity shim;
  private final DatapathId id;
  private final byte[] features;
  private final Version version;
  private boolean connected = true;

  SwitchConnection(Transport transport, PeerIdentity shim, DatapathId id, byte[] features) {
    this.transport = transport;
    this.shim = shim;
    this.id = id;
    this.features = features;
    version = Header.version(features);
  }

  @Override
  public DatapathId id() {
    return id;
  }

  @Override
  public Version version() {
    return version;
  }

  @Override
  public byte[] features() {
    return features.clone();
  }

  @Override
  public String shim() {
    return shim.toString();
  }

  @Override
  public void send(byte[] openFlow) {
    if (connected) {
      // Shims repeat the id in replies, which tells those from a switch that has reconnected.
      transport.send(shim, Messages.openFlow(0, ModuleDirectory.CORE, id, openFlow));
    }
  }

  PeerIdentity owner() {
    return shim;
  }

  void cutOff() {
    connected = false;
  }

  @Override
  public String toString() {
    return id.toString();
  }
}
