package org.netengine.launcher.engine;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.access.Exposure;
import org.netengine.netip.access.Keyring;

/** The {@code org.netengine} settings of one run: the distribution's, with the user's changes. */
public final class EngineSettings {
  public static final String SPECIFICATION = "specification";
  public static final String PORT_OFFSET = "portOffset";

  public static final String CLUSTER = "cluster";
  static final String FILE = "org.netengine.cfg";

  private static final String MODULE_FOLDER = "moduleFolder";
  private static final String STATE_FOLDER = "stateFolder";

  private static final String KEY_FOLDER = "keyFolder";
  private static final String TLS_KEY = "tlsKey";
  private static final List<String> SECURITY_PATHS =
      List.of(
          KEY_FOLDER,
          TLS_KEY,
          "tlsCertificate",
          "tlsAuthority",
          "webTokenFile",
          "clusterKey",
          "clusterAuthority",
          "zooKeeperPasswordFile");

  private final Map<String, String> values;

  private EngineSettings(Map<String, String> values) {
    this.values = values;
  }

  public static EngineSettings of(Distribution distribution, Map<String, String> changes)
      throws IOException, LaunchException {
    Map<String, String> values = ConfigFile.read(distribution.etc().resolve(FILE));
    for (Map.Entry<String, String> change : changes.entrySet()) {
      check(values, change.getKey(), change.getValue());
      values.put(change.getKey(), change.getValue());
    }
    return new EngineSettings(values);
  }

  /** The distribution's file lists every setting, and its value there shows the kind. */
  private static void check(Map<String, String> usual, String key, String value)
      throws LaunchException {
    String example = usual.get(key);
    if (example == null) {
      throw new LaunchException(
          "there is no setting '" + key + "'; known: " + String.join(", ", usual.keySet()));
    } else if (key.equals(STATE_FOLDER)) {
      throw new LaunchException("give the state folder with --state");
    } else if (example.matches("true|false") && !value.matches("true|false")) {
      throw new LaunchException(key + " must be true or false, not '" + value + "'");
    } else if (example.matches("\\d+") && !value.matches("0|[1-9]\\d{0,8}")) {
      throw new LaunchException(
          key + " must be a whole number from 0 to 999999999, not '" + value + "'");
    }
  }

  public Optional<Path> specification() {
    return path(SPECIFICATION);
  }

  /** Where the files are that this specification names. */
  public Path moduleFolder(Optional<Path> specification) {
    return path(MODULE_FOLDER)
        .or(() -> specification.map(file -> file.toAbsolutePath().getParent()))
        .orElse(Path.of(""))
        .toAbsolutePath();
  }

  String host() {
    return values.getOrDefault("host", "127.0.0.1");
  }

  int portOffset() {
    return Integer.parseInt(values.getOrDefault(PORT_OFFSET, "0"));
  }

  boolean isClustered() {
    return !values.getOrDefault(CLUSTER, "").isBlank();
  }

  String clusterHost() {
    return values.getOrDefault("clusterHost", "127.0.0.1");
  }

  boolean builtInShim() {
    return Boolean.parseBoolean(values.get("builtInShim"));
  }

  boolean web() {
    return Boolean.parseBoolean(values.get("web"));
  }

  String webHost() {
    return values.getOrDefault("webHost", "127.0.0.1");
  }

  /** Refuses now what the bundles would refuse seconds later. */
  void checkSafe() throws LaunchException {
    boolean allowInsecure = Boolean.parseBoolean(values.get("allowInsecure"));
    try {
      Keyring.configured(host(), values.getOrDefault(KEY_FOLDER, ""), allowInsecure);
      if (isClustered()) {
        // A path within ZooKeeper may follow its servers.
        CoreAddress.parseAll(values.getOrDefault(CLUSTER, "").replaceFirst("/.*", ""));
        Exposure.checkClusterHost(
            clusterHost(), Boolean.parseBoolean(values.get("privateClusterNetwork")));
      }
      if (builtInShim() && path(TLS_KEY).isEmpty()) {
        Exposure.checkWithoutTls(host(), allowInsecure);
      }
    } catch (IllegalArgumentException e) {
      throw new LaunchException(String.valueOf(e.getMessage()));
    }
  }

  /** The values for the engine's bundles, with every path absolute. */
  Map<String, String> resolved(StateFolder state) {
    Map<String, String> resolved = new TreeMap<>(values);
    Optional<Path> specification = specification().map(Path::toAbsolutePath);
    resolved.put(SPECIFICATION, specification.map(Path::toString).orElse(""));
    resolved.put(MODULE_FOLDER, moduleFolder(specification).toString());
    resolved.put(STATE_FOLDER, state.path().toString());
    SECURITY_PATHS.forEach(
        key -> path(key).ifPresent(file -> resolved.put(key, file.toAbsolutePath().toString())));
    return resolved;
  }

  private Optional<Path> path(String key) {
    return Optional.ofNullable(values.get(key)).filter(text -> !text.isEmpty()).map(Path::of);
  }
}
