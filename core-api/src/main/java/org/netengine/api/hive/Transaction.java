package org.netengine.api.hive;

import java.util.Map;
import java.util.Optional;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/**
 * One run of a handler. Its writes, messages and commands take effect together when the handler
 * returns, and not at all if it throws. Touching a cell that the handler has not declared throws
 * {@link UndeclaredCellException}.
 */
public interface Transaction {
  /** The OpenFlow that applications speak. The core translates for switches of another version. */
  Version OPENFLOW = Version.OF_13;

  /** A copy of a cell's value. */
  <K, V> Optional<V> get(Dictionary<K, V> dictionary, K key);

  <K, V> void put(Dictionary<K, V> dictionary, K key, V value);

  <K> void remove(Dictionary<K, ?> dictionary, K key);

  /** A copy of a dictionary that is declared whole. The order depends on the keys alone. */
  <K, V> Map<K, V> all(Dictionary<K, V> dictionary);

  /**
   * Sends a message to each of the application's handlers for its class.
   *
   * @throws IllegalArgumentException if there is none
   */
  void emit(Record message);

  /**
   * Sends a switch one message of {@link #OPENFLOW}. If an event of that switch caused this run,
   * directly or through other handlers, it is part of the module's answer to the event.
   */
  void send(DatapathId datapath, byte[] openFlow);

  default void send(DatapathId datapath, FlowMod command) {
    send(datapath, command.encode(OPENFLOW, 0));
  }

  default void send(DatapathId datapath, PacketOut command) {
    send(datapath, command.encode(OPENFLOW, 0));
  }
}
