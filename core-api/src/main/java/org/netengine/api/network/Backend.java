package org.netengine.api.network;

import java.util.List;
import java.util.Set;
import org.netengine.flow.openflow.Version;

/** One controller process with its modules. Use it on the event loop. */
public interface Backend {
  /** Which engines of a cluster a backend talks to. */
  enum Reach {
    /** It knows one engine, which forwards its messages to and from the others. */
    FORWARDED,
    /** It talks to every engine, and follows each switch's owner. */
    FOLLOWS_OWNERS,
    /** It sees only the switches that its engine owns. */
    ONE_ENGINE
  }

  String name();

  default Reach reach() {
    return Reach.FORWARDED;
  }

  /** The OpenFlow versions agreed in its HELLO. */
  Set<Version> versions();

  /** The controller itself, under the backend's own id. It is not among the modules. */
  ModuleLink controller();

  /** Its connected modules. */
  List<ModuleLink> modules();
}
