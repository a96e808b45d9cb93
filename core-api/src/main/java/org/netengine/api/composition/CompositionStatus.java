package org.netengine.api.composition;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.api.spec.Specification;

/**
 * Which specification runs, and which is next.
 *
 * @param missing the modules that the waiting specification, or else the active one, calls and that
 *     are not connected
 * @param roles what each module that the active specification declares is doing
 */
public record CompositionStatus(
    Optional<Specification> active,
    Optional<Specification> waiting,
    List<String> missing,
    Map<String, Role> roles) {

  /** What a declared module is doing. */
  public enum Role {
    /** It decides packets. */
    ACTIVE,
    /** It is connected, but not called. */
    STANDBY,
    /** It has not connected yet. */
    ABSENT,
    /** It failed a liveliness check, or its backend went away. */
    FAILED
  }
}
