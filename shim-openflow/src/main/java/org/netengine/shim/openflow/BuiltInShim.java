package org.netengine.shim.openflow;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Set;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Exposure;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;

/** Runs the shim as the engine's configuration says. */
public final class BuiltInShim implements AutoCloseable {
  private static final int DEFAULT_PORT = 6653;

  private final Pass pass;
  private final Optional<OpenFlowShim> shim;

  public BuiltInShim(
      boolean enabled,
      String host,
      int portOffset,
      Access access,
      Admission admission,
      boolean allowInsecure)
      throws IOException {
    if (enabled && admission.tls().isEmpty()) {
      Exposure.checkWithoutTls(host, allowInsecure);
    }
    InetSocketAddress address = new InetSocketAddress(host, DEFAULT_PORT + portOffset);
    pass = access.issue(Permit.Role.SHIM, Set.of());
    CoreAddress core = CoreAddress.withOffset(host, portOffset).with(pass);
    shim = enabled ? Optional.of(OpenFlowShim.start(address, core, admission)) : Optional.empty();
  }

  @Override
  public void close() {
    shim.ifPresent(OpenFlowShim::close);
    pass.close();
  }
}
