package org.netengine.globalfib.paths;

import java.util.Set;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;

/** Starts the module of the end-to-end rules, when a specification names it. */
public final class PathLoader implements ModuleLoader {
  private final CoreAddress core;
  private final Access access;
  private final PathService service;

  public PathLoader(String host, int portOffset, Access access, PathService service) {
    core = CoreAddress.withOffset(host, portOffset);
    this.access = access;
    this.service = service;
  }

  @Override
  public boolean accepts(String loader) {
    return loader.strip().equals(EndToEndRules.LOADER);
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) {
    Pass pass = access.issue(Permit.Role.BACKEND, Set.of(name));
    Registration module = service.attach(core.with(pass), name);
    return () -> {
      module.close();
      pass.close();
    };
  }
}
