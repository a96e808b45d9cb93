package org.netengine.floodlight;

import org.netengine.netip.DatapathId;
import org.netengine.netip.client.RemoteModule;

/**
 * In whose name a command goes to the core.
 *
 * @param nxid that of the event which it answers, or 0
 */
record CommandOrigin(RemoteModule module, int nxid) {
  void send(DatapathId datapath, byte[] command) {
    module.send(nxid, datapath, command);
  }
}
