package org.netengine.launcher.karaf;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;

/** Tells how far the engine has started. Karaf itself would run on with a bundle that failed. */
record Readiness(BundleContext context) {
  private static final String BLUEPRINT_STATE = "org.apache.karaf.bundle.core.BundleStateService";
  private static final String CONFIG_ADMIN = "org.osgi.service.cm.ConfigurationAdmin";
  private static final String SSH_SERVER = "org.apache.sshd.server.SshServer";

  /** Finds the message of the last exception in a stack trace. */
  private static final Pattern ROOT_CAUSE =
      Pattern.compile("(?s:.*)(?:Exception|Error): (.*)\\R\\s+at ");

  /** Which settings of the engine, the log and the console Config Admin still lacks. */
  List<String> missingSettings() throws Exception {
    List<String> missing = new ArrayList<>();
    for (String pid : List.of("org.netengine", "org.ops4j.pax.logging", "org.apache.karaf.shell")) {
      if (!hasConfiguration(pid)) {
        missing.add(pid + ".cfg");
      }
    }
    return missing;
  }

  private boolean hasConfiguration(String pid) throws Exception {
    return call(CONFIG_ADMIN, "listConfigurations", "(service.pid=" + pid + ")") != null;
  }

  /** Karaf's feature service complains on the terminal if it is stopped before this is empty. */
  List<String> missingFeatures() throws Exception {
    return hasService("(objectClass=org.apache.karaf.features.BootFinished)")
        ? List.of()
        : List.of("the boot features");
  }

  /**
   * Which of the engine's bundles and the console do not serve yet.
   *
   * @throws BundleException if a bundle never will
   */
  List<String> missingParts() throws Exception {
    List<String> missing = new ArrayList<>();
    for (Bundle bundle : context.getBundles()) {
      if (String.valueOf(bundle.getSymbolicName()).startsWith("org.netengine.")
          && !isWired(bundle)) {
        checkNotFailed(bundle);
        missing.add(bundle.getSymbolicName());
      }
    }
    if (missing.isEmpty() && !isConsoleListening()) {
      missing.add("the console");
    }
    return missing;
  }

  private boolean isConsoleListening() throws Exception {
    return call(SSH_SERVER, "getBoundAddresses") instanceof Set<?> addresses
        && !addresses.isEmpty();
  }

  private boolean isWired(Bundle bundle) throws Exception {
    return bundle.getState() == Bundle.ACTIVE
        && (bundle.getEntry("OSGI-INF/blueprint/") == null
            || hasService(
                "(osgi.blueprint.container.symbolicname=" + bundle.getSymbolicName() + ")"));
  }

  private void checkNotFailed(Bundle bundle) throws Exception {
    Matcher cause = ROOT_CAUSE.matcher(String.valueOf(call(BLUEPRINT_STATE, "getDiag", bundle)));
    if (cause.lookingAt()) {
      throw new BundleException(bundle.getSymbolicName() + " did not start: " + cause.group(1));
    }
  }

  private boolean hasService(String filter) throws Exception {
    return context.getAllServiceReferences(null, filter) != null;
  }

  /** Calls a service whose class only bundles can see. Gives null if there is none yet. */
  private @Nullable Object call(String service, String name, Object... arguments) throws Exception {
    ServiceReference<?>[] found = context.getAllServiceReferences(service, null);
    if (found == null) {
      return null;
    }
    // Karaf's console restarts when its settings arrive, and leaves the old server registered.
    ServiceReference<?> newest = Stream.of(found).min(ServiceReference::compareTo).orElseThrow();
    Method method =
        Stream.of(newest.getBundle().loadClass(service).getMethods())
            .filter(candidate -> candidate.getName().equals(name))
            .findAny()
            .orElseThrow();
    return method.invoke(context.getService(newest), arguments);
  }
}
