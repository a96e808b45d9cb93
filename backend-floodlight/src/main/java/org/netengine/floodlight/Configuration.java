package org.netengine.floodlight;

import static org.netengine.floodlight.Installation.CORE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.netengine.flow.openflow.Version;

/** The user's properties, changed to fit the engine. Floodlight listens only on loopback. */
record Configuration(List<String> modules, Properties settings, List<Version> versions) {
  private static final String MODULES = "floodlight.modules";
  private static final String PROVIDER = CORE + "internal.FloodlightProvider.";
  private static final String SWITCHES = CORE + "internal.OFSwitchManager.";
  private static final String SYNC = "org.sdnplatform.sync.internal.";
  private static final String LOOPBACK = "127.0.0.1";

  /** They elect a master among Floodlights, but here the engine decides who has a switch. */
  private static final Set<String> CLUSTERING =
      Set.of(
          "net.floodlightcontroller.simpleft.FT",
          "net.floodlightcontroller.hasupport.HAController");

  static Configuration read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new FloodlightException(
          file + " is no file; give Floodlight's properties, such as floodlightdefault.properties");
    }
    Properties settings = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      settings.load(in);
    } catch (IllegalArgumentException e) {
      throw new FloodlightException(file + " is no properties file: " + e.getMessage());
    }
    List<String> modules =
        Stream.of(settings.getProperty(MODULES, "").split("[,\\s]+"))
            .filter(module -> !module.isEmpty() && !CLUSTERING.contains(module))
            .toList();
    if (modules.isEmpty()) {
      throw new FloodlightException(file + " names no module; list them under " + MODULES);
    }
    settings.remove(MODULES);
    confine(settings);
    matchNoTcpFlags(settings);
    return new Configuration(modules, settings, versions(file, settings));
  }

  private static void confine(Properties settings) {
    // The OpenFlow port cannot be turned off. Version 1.2 has these keys on the provider.
    for (String owner : List.of(PROVIDER, SWITCHES)) {
      settings.put(owner + "openFlowAddresses", LOOPBACK);
      settings.put(owner + "openFlowPort", "0");
    }
    settings.put(SYNC + "SyncManager.configProviders", SYNC + "config.FallbackCCProvider");
    settings.put(SYNC + "SyncManager.port", "0");
    settings.putIfAbsent(SYNC + "SyncManager.authScheme", "NO_AUTH");
    settings.putIfAbsent("net.floodlightcontroller.restserver.RestApiServer.host", LOOPBACK);
    settings.putIfAbsent("net.floodlightcontroller.jython.JythonDebugInterface.host", LOOPBACK);
    settings.put(PROVIDER + "role", "ACTIVE");
  }

  /** Forwarding would use a field of Open vSwitch's own, which cannot be composed. */
  private static void matchNoTcpFlags(Properties settings) {
    String key = "net.floodlightcontroller.forwarding.Forwarding.match";
    String fields = settings.getProperty(key, "in-port, vlan, mac, ip, transport");
    settings.put(key, fields.replaceAll("(?i),?\\s*flags?", ""));
  }

  private static List<Version> versions(Path file, Properties settings) {
    String key = SWITCHES + "supportedOpenFlowVersions";
    String listed = settings.getProperty(key, "").replace(".", "");
    List<Version> versions =
        Stream.of(Version.values())
            .filter(it -> listed.isBlank() || listed.contains(it.toString().replace(".", "")))
            .toList();
    if (versions.isEmpty()) {
      throw new FloodlightException(file + ": " + key + " must include 1.0, 1.3 or 1.4");
    }
    return versions;
  }
}
