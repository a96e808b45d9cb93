package org.netengine.launcher.karaf;

import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** Tells how far the engine has started. Karaf itself would run on with a bundle that failed. */
final class Readiness {
  private static final String CONFIG_ADMIN = "org.osgi.service.cm.ConfigurationAdmin";
  private static final String SSH_SERVER = "org.apache.sshd.server.SshServer";

  private final BundleContext context;
  private final BlueprintFailures failures;

  Readiness(BundleContext context) {
    this.context = context;
    this.failures = BlueprintFailures.watch(context);
  }

  /** Whether Config Admin holds the engine's settings and those of the log. */
  boolean isConfigured() throws InvalidSyntaxException, ReflectiveOperationException {
    return hasConfiguration("org.netengine") && hasConfiguration("org.ops4j.pax.logging");
  }

  private boolean hasConfiguration(String pid)
      throws InvalidSyntaxException, ReflectiveOperationException {
    return call(CONFIG_ADMIN, "listConfigurations", "(service.pid=" + pid + ")") != null;
  }

  /**
   * Whether the console listens, and every bundle of the engine is running and wired.
   *
   * @throws BundleException if that will never be
   */
  boolean isServing() throws BundleException, InvalidSyntaxException, ReflectiveOperationException {
    failures.throwFirst();
    for (Bundle bundle : context.getBundles()) {
      if (String.valueOf(bundle.getSymbolicName()).startsWith("org.netengine.")
          && !isWired(bundle)) {
        return false;
      }
    }
    return hasService("(objectClass=org.apache.karaf.features.BootFinished)") && consoleListens();
  }

  private boolean consoleListens() throws InvalidSyntaxException, ReflectiveOperationException {
    return call(SSH_SERVER, "getBoundAddresses") instanceof Set<?> addresses
        && !addresses.isEmpty();
  }

  /** Calls a service whose class only bundles can see. Gives null if there is none yet. */
  private @Nullable Object call(String service, String method, String... arguments)
      throws InvalidSyntaxException, ReflectiveOperationException {
    ServiceReference<?>[] found = context.getAllServiceReferences(service, null);
    if (found == null) {
      return null;
    }
    Class<?>[] types = Stream.of(arguments).map(String::getClass).toArray(Class<?>[]::new);
    return found[0]
        .getBundle()
        .loadClass(service)
        .getMethod(method, types)
        .invoke(context.getService(found[0]), (Object[]) arguments);
  }

  private boolean isWired(Bundle bundle) throws InvalidSyntaxException {
    return bundle.getState() == Bundle.ACTIVE
        && (bundle.getEntry("OSGI-INF/blueprint/") == null
            || hasService(
                "(osgi.blueprint.container.symbolicname=" + bundle.getSymbolicName() + ")"));
  }

  private boolean hasService(String filter) throws InvalidSyntaxException {
    return context.getAllServiceReferences(null, filter) != null;
  }
}
