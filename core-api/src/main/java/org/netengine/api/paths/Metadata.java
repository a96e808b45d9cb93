package org.netengine.api.paths;

import java.util.Map;

/**
 * What an application says about its rule.
 *
 * @param owner the application. Among its own rules, a higher priority always overrides
 * @param optional whether the rule gives way in a conflict, and when it has no path
 * @param bitsPerSecond the traffic to expect from each input, or 0 if that is unknown
 * @param counted whether its packets are counted
 * @param notes anything else. The engine only keeps them, but {@code labels=mac} asks for MAC
 *     labels in place of MPLS
 */
public record Metadata(
    String owner,
    boolean optional,
    long bitsPerSecond,
    boolean counted,
    Map<String, String> notes) {
  public Metadata {
    notes = Map.copyOf(notes);
  }

  /** That of a required rule, with no rate and no count. */
  public static Metadata of(String owner) {
    return new Metadata(owner, false, 0, false, Map.of());
  }
}
