package org.netengine.api.plugin;

import java.util.List;
import java.util.concurrent.CompletionStage;
import org.netengine.flow.packet.Packet;

/**
 * A test for {@code <liveliness type="plugin">}. The core runs it on the event loop about once a
 * second for each module that names it, so it must not block.
 */
public interface LivelinessCheck extends Plugin {
  /** What a specification calls it. */
  String name();

  /** Tests a module. An exception, or no result within the module's timeout, counts as false. */
  CompletionStage<Boolean> isAlive(Subject module);

  /** The module under test. Use it on the event loop, where its stages complete too. */
  interface Subject {
    String name();

    /** The physical ports of the switch that {@link #show} pretends to be. */
    List<Integer> ports();

    /**
     * Shows the module a made-up packet as a table miss, and gives the PACKET_OUTs and table
     * changes that it sends until its fence. None of them is carried out.
     */
    CompletionStage<List<byte[]>> show(Packet packet);
  }
}
