package org.netengine.management.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.TopologyFile;
import org.netengine.management.socket.RefusedRequest.Reason;

/** The values that tools may read and set, by pid and key. */
public final class ConfigValues {
  private static final String COMPOSITION_PID = "eu.netide.core.caos";
  private static final String COMPOSITION_KEY = "compositionSpecification";
  private static final String TOPOLOGY_PID = "eu.netide.core.globalfib";
  private static final String TOPOLOGY_KEY = "topologySpecification";
  private static final String SOURCE = "management socket";
  private static final String SETTINGS_PID = "org.netengine";

  private static final Pattern OTHER_ENCODING =
      Pattern.compile(
          "\\A(\uFEFF*+\\s*+<\\?xml\\s[^<>]*?encoding\\s*=\\s*[\"'])(?!(?i:UTF-8)[\"'])[^\"'<>]*");

  private final Composer composer;
  private final TopologyFile topology;
  private final Properties settings;

  public ConfigValues(Composer composer, TopologyFile topology, Properties settings) {
    this.topology = topology;
    this.composer = composer;
    this.settings = settings;
  }

  String get(String pid, String key) throws RefusedRequest {
    if (pid.equals(SETTINGS_PID)) {
      Object value = settings.get(key);
      if (value == null) {
        throw new RefusedRequest(Reason.UNKNOWN_KEY, pid + " has no value for '" + key + "'");
      }
      return value.toString();
    }
    checkKey(pid, key);
    if (pid.equals(TOPOLOGY_PID)) {
      return topology.xml();
    }
    CompositionStatus status = composer.status();
    return status.waiting().or(status::active).map(Specification::xml).orElse("");
  }

  /** Sets a value, and gives the composition's status if that is what was set. */
  Optional<CompositionStatus> set(String pid, String key, String value) throws RefusedRequest {
    if (pid.equals(SETTINGS_PID)) {
      throw new RefusedRequest(
          Reason.READ_ONLY,
          "the settings of " + pid + " are read at start; change them in etc/org.netengine.cfg");
    }
    checkKey(pid, key);
    if (!UTF_8.newEncoder().canEncode(value)) {
      throw new RefusedRequest(
          Reason.MALFORMED_REQUEST, "the value holds half of a surrogate pair");
    }
    // The string is text already, so the encoding that it names is not that of these bytes.
    byte[] xml = OTHER_ENCODING.matcher(value).replaceFirst("$1UTF-8").getBytes(UTF_8);
    try {
      if (pid.equals(TOPOLOGY_PID)) {
        topology.load(SOURCE, xml);
        return Optional.empty();
      }
      return Optional.of(composer.load(SOURCE, xml));
    } catch (SpecificationException e) {
      throw new RefusedRequest(Reason.INVALID_SPECIFICATION, String.valueOf(e.getMessage()));
    }
  }

  private static void checkKey(String pid, String key) throws RefusedRequest {
    String only =
        switch (pid) {
          case COMPOSITION_PID -> COMPOSITION_KEY;
          case TOPOLOGY_PID -> TOPOLOGY_KEY;
          default ->
              throw new RefusedRequest(
                  Reason.UNKNOWN_PID,
                  "'%s' is not one of the engine's pids, which are %s, %s and %s"
                      .formatted(pid, COMPOSITION_PID, TOPOLOGY_PID, SETTINGS_PID));
        };
    if (!key.equals(only)) {
      throw new RefusedRequest(Reason.UNKNOWN_KEY, pid + " has no key '" + key + "', only " + only);
    }
  }
}
