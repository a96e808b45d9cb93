package org.netengine.shim.openflow;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.netengine.netip.CoreAddress;

/** Runs the shim as the engine's configuration says. */
public final class BuiltInShim implements AutoCloseable {
  private static final int DEFAULT_PORT = 6653;

  private final Optional<OpenFlowShim> shim;

  public BuiltInShim(boolean enabled, String host, int portOffset) throws IOException {
    InetSocketAddress address = new InetSocketAddress(host, DEFAULT_PORT + portOffset);
    shim =
        enabled
            ? Optional.of(OpenFlowShim.start(address, CoreAddress.withOffset(host, portOffset)))
            : Optional.empty();
  }

  @Override
  public void close() {
    shim.ifPresent(OpenFlowShim::close);
  }
}
