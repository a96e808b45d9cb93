package org.netengine.cluster.mesh;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.EngineId;
import org.netengine.netip.CoreAddress;

/** The way to one engine, which outlasts its connections. Any thread may send. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write ends in a closed channel.
final class MeshPeer {
  private static final int MAX_WAITING_BYTES = 16 << 20;

  final EngineId id;
  volatile @Nullable CoreAddress address;

  /** Belongs to the mesh's thread. */
  boolean dialling;

  private final List<ByteBuf> waiting = new ArrayList<>();
  private @Nullable Channel channel;
  private long waitingBytes;

  MeshPeer(EngineId id) {
    this.id = id;
  }

  /**
   * Returns false if too much is unsent. The connection is then broken, so that the gap is noticed.
   */
  synchronized boolean send(ByteBuf frame) {
    if (channel == null) {
      waitingBytes += frame.readableBytes();
      return waitingBytes <= MAX_WAITING_BYTES && waiting.add(frame);
    }
    if (channel.isActive() && !channel.isWritable()) {
      channel.close();
      return false;
    }
    channel.writeAndFlush(frame, channel.voidPromise());
    return true;
  }

  /** Call this on the mesh's thread. An earlier connection has ended when it returns. */
  synchronized void open(Channel fresh) {
    if (channel != null) {
      channel.close();
    }
    channel = fresh;
    waiting.forEach(fresh::writeAndFlush);
    waiting.clear();
    waitingBytes = 0;
  }

  synchronized void closed(Channel gone) {
    channel = gone.equals(channel) ? null : channel;
  }

  synchronized void close() {
    if (channel != null) {
      channel.close();
    }
  }
}
