package org.netengine.management.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Properties;
import java.util.regex.Pattern;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.management.socket.Refusal.Reason;

/** The values that tools may read and set, by pid and key. */
public final class ConfigValues {
  private static final String COMPOSITION_PID = "eu.netide.core.caos";
  private static final String COMPOSITION_KEY = "compositionSpecification";
  private static final String TOPOLOGY_PID = "eu.netide.core.globalfib";
  private static final String SETTINGS_PID = "org.netengine";

  private static final Pattern OTHER_ENCODING =
      Pattern.compile(
          "\\A(\uFEFF*+\\s*+<\\?xml\\s[^<>]*?encoding\\s*=\\s*[\"'])(?!(?i:UTF-8)[\"'])[^\"'<>]*");

  private final Composer composer;
  private final Properties settings;

  public ConfigValues(Composer composer, Properties settings) {
    this.composer = composer;
    this.settings = settings;
  }

  String get(String pid, String key) throws Refusal {
    if (pid.equals(SETTINGS_PID)) {
      Object value = settings.get(key);
      if (value == null) {
        throw new Refusal(Reason.UNKNOWN_KEY, pid + " has no value for '" + key + "'");
      }
      return value.toString();
    }
    checkIsComposition(pid, key);
    CompositionStatus status = composer.status();
    return status.waiting().or(status::active).map(Specification::xml).orElse("");
  }

  CompositionStatus set(String pid, String key, String value) throws Refusal {
    if (pid.equals(SETTINGS_PID)) {
      throw new Refusal(
          Reason.READ_ONLY,
          "the settings of " + pid + " are read at start; change them in etc/org.netengine.cfg");
    }
    checkIsComposition(pid, key);
    if (!UTF_8.newEncoder().canEncode(value)) {
      throw new Refusal(Reason.MALFORMED_REQUEST, "the value holds half of a surrogate pair");
    }
    // The string is text already, so the encoding that it names is not that of these bytes.
    byte[] xml = OTHER_ENCODING.matcher(value).replaceFirst("$1UTF-8").getBytes(UTF_8);
    try {
      return composer.load("management socket", xml);
    } catch (SpecificationException e) {
      throw new Refusal(Reason.INVALID_SPECIFICATION, String.valueOf(e.getMessage()));
    }
  }

  private static void checkIsComposition(String pid, String key) throws Refusal {
    if (pid.equals(TOPOLOGY_PID)) {
      throw new Refusal(
          Reason.UNSUPPORTED, "this engine keeps no topology, so " + pid + " has no values");
    }
    if (!pid.equals(COMPOSITION_PID)) {
      throw new Refusal(
          Reason.UNKNOWN_PID,
          "'%s' is not one of the engine's pids, which are %s and %s"
              .formatted(pid, COMPOSITION_PID, SETTINGS_PID));
    }
    if (!key.equals(COMPOSITION_KEY)) {
      throw new Refusal(
          Reason.UNKNOWN_KEY, pid + " has no key '" + key + "', only " + COMPOSITION_KEY);
    }
  }
}
