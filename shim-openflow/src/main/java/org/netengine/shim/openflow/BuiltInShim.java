package org.netengine.shim.openflow;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.network.Network;
import org.netengine.api.network.SwitchDialer;
import org.netengine.netip.access.Exposure;

/** Runs the shim as the engine's configuration says. */
public final class BuiltInShim implements SwitchDialer, AutoCloseable {
  private static final int DEFAULT_PORT = 6653;

  private final Optional<OpenFlowShim> shim;

  public BuiltInShim(
      boolean enabled,
      String host,
      int portOffset,
      Network core,
      SwitchAdmission admission,
      boolean allowInsecure)
      throws IOException {
    if (enabled && admission.tls().isEmpty()) {
      Exposure.checkWithoutTls(host, allowInsecure);
    }
    InetSocketAddress address = new InetSocketAddress(host, DEFAULT_PORT + portOffset);

    shim = enabled ? Optional.of(OpenFlowShim.start(address, core, admission)) : Optional.empty();
  }

  @Override
  public CompletableFuture<Void> dial(String host, int port) {
    return shim.map(running -> running.dial(host, port))
        .orElseGet(() -> CompletableFuture.failedFuture(new IOException("builtInShim is off")));
  }

  @Override
  public void close() {
    shim.ifPresent(OpenFlowShim::close);
  }
}
