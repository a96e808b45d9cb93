package org.netengine.floodlight;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.floodlight.Connections.Connection;
import org.netengine.netip.client.RemoteModule;

/** One switch. The core introduces it to each module, and Floodlight meets it once for them all. */
final class VirtualSwitch {
  private static final int MAX_HELD = 1024;

  private final Function<byte[], Connection> connect;
  private final Set<RemoteModule> modules = new HashSet<>();
  private final Queue<Runnable> held = new ArrayDeque<>();
  private @Nullable Connection connection;

  VirtualSwitch(Function<byte[], Connection> connect) {
    this.connect = connect;
  }

  @Nullable Connection connection() {
    return connection;
  }

  /** A module that has missed the handshake needs another, since its tables may be empty. */
  void introduce(RemoteModule module, byte[] features) {
    modules.add(module);
    if (isReady()) {
      disconnect();
    }
    connectIfNeeded(features);
  }

  void connectIfNeeded(byte[] features) {
    if (connection == null) {
      connection = connect.apply(features);
    }
  }

  /** Takes the switch from a module, and says whether any other still has it. */
  boolean withdraw(RemoteModule module) {
    modules.remove(module);
    return !modules.isEmpty();
  }

  void disconnect() {
    Connection ended = connection;
    connection = null;
    if (ended != null) {
      ended.close();
    }
  }

  /** Holds work until the handshake is over. The core times out an event that finds no room. */
  void hold(Runnable work) {
    if (held.size() < MAX_HELD) {
      held.add(work);
    }
  }

  /** The next work that need wait no longer. */
  @Nullable Runnable release() {
    return !held.isEmpty() && isReady() ? held.poll() : null;
  }

  private boolean isReady() {
    return connection != null && connection.isReady();
  }
}
