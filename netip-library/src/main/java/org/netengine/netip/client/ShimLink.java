package org.netengine.netip.client;

import java.nio.ByteBuffer;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

/**
 * A shim's way to the core. Any thread may send through it; messages arrive in order, and a sender
 * waits while the queue is full. What is sent while the core is away is discarded.
 */
public interface ShimLink extends AutoCloseable {
  /** Starts to attach, without waiting for the core. */
  void start();

  /** Passes on a message of any control protocol. */
  void send(Message message);

  /** Passes on an OpenFlow event, reply or error. */
  default void send(DatapathId datapath, byte[] openFlow) {
    send(Messages.openFlow(0, ModuleId.NONE, datapath, openFlow));
  }

  /** Introduces a switch by its FEATURES_REPLY. To the core, a known one has then reconnected. */
  default void switchUp(DatapathId datapath, byte[] featuresReply) {
    // Under XID 0 the core cannot take it for the answer to a request.
    send(datapath, ByteBuffer.wrap(featuresReply.clone()).putInt(4, 0).array());
  }

  default void switchDown(DatapathId datapath) {
    send(Messages.switchDown(ModuleId.NONE, datapath));
  }

  /** Whether the core is falling behind, so that the shim should stop reading from its switches. */
  boolean isCongested();

  /** Runs a task on the listener's thread, once all that was sent before it has left the queue. */
  void whenDrained(Runnable task);

  @Override
  void close();
}
