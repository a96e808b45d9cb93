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
  private final Set<Attachment> running = ConcurrentHashMap.newKeySet();

  public ControllerLoader(String host, int portOffset, Access access) {
    this.access = access;
    core = CoreAddress.withOffset(host, portOffset);
  }

  @Override
  public boolean accepts(String loader) {
    return loader.strip().startsWith(Target.PREFIX);
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) throws IOException {
    Target target = Target.parse(loader);
    Pass pass = access.issue(Permit.Role.BACKEND, Set.of(name));
    Attachment attachment = new Attachment(name, target, core.with(pass));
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
    running.forEach(Attachment::close);
    running.clear();
  }
}
