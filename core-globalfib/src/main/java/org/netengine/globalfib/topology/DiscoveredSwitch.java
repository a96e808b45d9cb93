package org.netengine.globalfib.topology;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Port;

/** One connected switch, with its physical ports. */
final class DiscoveredSwitch {
  /** A switch that claims more is not believed. */
  private static final int MAX_PORTS = 4096;

  /** One port, for as long as it exists on this connection. */
  static final class Socket {
    final SwitchPort port;
    final long token;
    Switch.PortState state = new Switch.PortState(false, 0);

    /** Stands for the first probes since it came up, while they are under way and afterwards. */
    @Nullable FirstProbes firstProbes;

    boolean isProbed() {
      return firstProbes != null && firstProbes.over;
    }

    Socket(SwitchPort port, long token) {
      this.port = port;
      this.token = token;
    }
  }

  /** One attempt to find the links of some ports. */
  static final class FirstProbes {
    /** Those of the engine that had the switch before. */
    static final FirstProbes OVER = new FirstProbes(true);

    boolean over;

    FirstProbes(boolean over) {
      this.over = over;
    }
  }

  final SwitchLink link;
  final Map<Integer, Socket> sockets = new HashMap<>();

  /** The ports that another engine has told of, and that the switch has yet to list. */
  final Set<Integer> unconfirmed = new HashSet<>();

  /** Whether it has listed its ports, or has been asked to and may yet. */
  boolean asked;

  /** Whether it has been sent the rule that traps probes. */
  boolean armed;

  boolean listed;

  /** Whether the ports that it listed have been probed. */
  boolean probed;

  DiscoveredSwitch(SwitchLink link) {
    this.link = link;
  }

  boolean mayHave(int port) {
    return sockets.containsKey(port) || (Port.isPhysical(port) && sockets.size() < MAX_PORTS);
  }

  Switch describe(String name) {
    Map<Integer, Switch.PortState> ports = new HashMap<>();
    sockets.forEach((number, socket) -> ports.put(number, socket.state));
    return new Switch(link.id(), name, true, ports);
  }
}
