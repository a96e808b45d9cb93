package org.netengine.cluster.zookeeper;

import org.netengine.api.cluster.EngineId;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.CoreAddress;

/**
 * What an engine says of itself in ZooKeeper. It is stored as a format u8 (1), the name and the two
 * addresses as texts, a flag u8 and the load u64.
 *
 * @param number unique among the engines that are there, and the top of the engine's {@code nxid}s
 * @param load what its switches weigh together
 */
public record EngineRecord(
    EngineId id, int number, CoreAddress mesh, CoreAddress hazelcast, boolean draining, long load) {
  private static final int FORMAT = 1;

  byte[] encode() {
    Writer out =
        new Writer()
            .u8(FORMAT)
            .text(id.name())
            .text(mesh.hostAndPort())
            .text(hazelcast.hostAndPort());
    return out.u8(draining ? 1 : 0).u64(load).toBytes();
  }

  /** A later format only adds to the end, so that engines can be upgraded one by one. */
  static EngineRecord decode(int number, long term, byte[] stored) {
    Reader in = Reader.of(stored).skip(1);
    return new EngineRecord(
        new EngineId(in.text(), term),
        number,
        CoreAddress.parse(in.text()),
        CoreAddress.parse(in.text()),
        in.u8() != 0,
        in.u64());
  }

  public EngineRecord with(boolean isDraining, long newLoad) {
    return new EngineRecord(id, number, mesh, hazelcast, isDraining, newLoad);
  }
}
