package org.netengine.api.cluster;

import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.netengine.api.Registration;
import org.netengine.netip.DatapathId;

/** What the engines of a cluster share. Any thread may call it, and no method blocks. */
public interface Cluster {
  /** The longest message, and the largest value on a board. */
  int MAX_BYTES = 256 << 20;

  /** This engine, or nothing while it is cut off from ZooKeeper and must not act. */
  Optional<EngineId> self();

  /** The engines, in the order in which they joined. */
  List<EngineId> engines();

  /** The engine that runs the modules of which the cluster has one. */
  default Optional<EngineId> leader() {
    return engines().stream().findFirst();
  }

  default boolean isLeader() {
    return self().isPresent() && self().equals(leader());
  }

  /** The engine that commands a switch. */
  Optional<EngineId> ownerOf(DatapathId datapath);

  /** Runs a task on the event loop after each change of the above. Changes may share a call. */
  Registration watch(Runnable changed);

  /**
   * Sends a message to an engine, which may be this one. The messages from one thread to one engine
   * arrive in order and at most once. Some are lost only if either engine is failing, or the
   * connection between them breaks.
   */
  void send(EngineId engine, String topic, byte[] message);

  /** Gives a topic's one listener each message with its sender, on the event loop. */
  Registration receive(String topic, BiConsumer<EngineId, byte[]> listener);

  /** Small values that must be agreed, in ZooKeeper. They outlive every engine. */
  Ledger ledger(String name);

  /** Bulk values, in Hazelcast. Each has a backup, and so outlives the failure of one engine. */
  Board board(String name);
}
