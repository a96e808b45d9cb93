package org.netengine.api.composition;

import java.util.List;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/**
 * One connected switch.
 *
 * @param direct whether one module's commands go to it unchanged
 * @param modules the modules that can be reached on it
 * @param inFlight its packets that wait for a module, or for an earlier packet
 * @param limitsReached the settings, {@code cacheLimit} and {@code proactiveLimit}, that keep rules
 *     out of it now
 */
public record SwitchStatus(
    DatapathId datapath,
    Version version,
    String shim,
    boolean direct,
    List<String> modules,
    int ports,
    int moduleRules,
    int composedRules,
    int inFlight,
    List<String> limitsReached) {
  public SwitchStatus {
    limitsReached = List.copyOf(limitsReached);
  }

  /** A switch that has reached no limit. */
  public SwitchStatus(
      DatapathId datapath,
      Version version,
      String shim,
      boolean direct,
      List<String> modules,
      int ports,
      int moduleRules,
      int composedRules,
      int inFlight) {
    this(
        datapath,
        version,
        shim,
        direct,
        modules,
        ports,
        moduleRules,
        composedRules,
        inFlight,
        List.of());
  }
}
