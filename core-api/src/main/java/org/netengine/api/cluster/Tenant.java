package org.netengine.api.cluster;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.SwitchLink;
import org.netengine.netip.DatapathId;

/**
 * What a cluster needs of a network's listener. It keeps the state of switches, which the cluster
 * stores and moves as records that it does not open. Every call comes on the event loop.
 */
public interface Tenant {
  /**
   * A whole record of a switch that is connected or {@link #restored}. {@link #changes} goes on
   * from here.
   */
  byte[] record(DatapathId datapath);

  /** A record of what has changed since the last, or an empty one. Null if only a whole will do. */
  byte @Nullable [] changes(DatapathId datapath);

  /** The same records in fewer bytes, which takes time. Any thread may call this one. */
  List<byte[]> compress(List<byte[]> records);

  /**
   * Takes a record of a switch that is not connected here. If that connects, it starts from them.
   *
   * @param whole whether it replaces the earlier records
   */
  void copy(DatapathId datapath, byte[] record, boolean whole);

  /** The switches that are not connected, and whose state is what this engine once stored. */
  Set<DatapathId> restored();

  /** Drops the state of a switch that is not connected. */
  void discard(DatapathId datapath);

  /** Tells which switches other engines own. */
  void ownedElsewhere(Set<DatapathId> datapaths);

  /** Runs a task once the packets of a switch that are now in flight have left. */
  void afterPackets(DatapathId datapath, Runnable task);

  /**
   * Describes a switch to its next owner, and only then, as that one is waiting, lets go of it with
   * no word to it or to the modules that follow it.
   */
  void handOver(SwitchLink link, Consumer<byte[]> description);

  /** Goes on where {@link #handOver} left off. It stands in place of {@code switchConnected}. */
  void takeOver(SwitchLink link, byte[] description);

  /**
   * Lets go of a switch that another engine may take at any moment, with no word to the modules
   * that follow it.
   */
  void abandon(SwitchLink link);
}
