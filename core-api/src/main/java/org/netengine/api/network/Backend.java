package org.netengine.api.network;

import java.util.List;
import java.util.Set;
import org.netengine.flow.openflow.Version;

/** One controller process with its modules. Use it on the event loop. */
public interface Backend {
  String name();

  /** The OpenFlow versions agreed in its HELLO. */
  Set<Version> versions();

  /** The controller itself, under the backend's own id. It is not among the modules. */
  ModuleLink controller();

  /** Its connected modules. */
  List<ModuleLink> modules();
}
