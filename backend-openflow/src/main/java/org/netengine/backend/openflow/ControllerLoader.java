package org.netengine.backend.openflow;

import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;

/** Starts the modules whose {@code loaderIdentification} is {@code openflow:HOST:PORT}. */
public final class ControllerLoader implements ModuleLoader, Registration {
  private final CoreAddress core;
  private final Access access;
  private final Set<ControllerAttachment> running = ConcurrentHashMap.newKeySet();

  public ControllerLoader(String host, int portOffset, Access access) {
    this.access = access;
    core = CoreAddress.withOffset(host, portOffset);
  }

  @Override
  public boolean accepts(String loader) {
    return loader.strip().startsWith(ControllerAddress.PREFIX);
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) throws IOException {
    ControllerAddress target = ControllerAddress.parse(loader);
    Pass pass = access.issue(Permit.Role.BACKEND, Set.of(name));
    ControllerAttachment attachment = new ControllerAttachment(name, target, core.with(pass));
    running.add(attachment);
    attachment.start();
    return () -> {
      if (running.remove(attachment)) {
        attachment.close();
        pass.close();
      }
    };
  }

  @Override
  public void close() {
    running.forEach(ControllerAttachment::close);
    running.clear();
  }
}
