package org.netengine.caos.log;

import java.util.Map;
import org.netengine.netip.DatapathId;

/** What this engine holds of the other engines' switches. */
public interface ForeignSwitches {
  /** Those that have an owner now. */
  Map<DatapathId, ForeignSwitch> served();

  /** Grows with about every change to their tables, and never falls. */
  long changeCount();
}
