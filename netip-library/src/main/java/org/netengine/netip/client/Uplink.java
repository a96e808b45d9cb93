package org.netengine.netip.client;

import java.util.List;
import java.util.Set;
import org.netengine.netip.Protocol;

/** A backend's way to one engine, or to several. */
interface Uplink {
  RemoteModule controller();

  /** The name must be new. */
  RemoteModule addModule(String name, ModuleListener listener);

  Set<Protocol> agreed();

  /** Starts to attach, offering these protocols. */
  void start(List<Protocol> offered);

  void close();
}
