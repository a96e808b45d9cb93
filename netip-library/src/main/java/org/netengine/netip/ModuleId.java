package org.netengine.netip;

/** The number that the core gives to a backend or module when it announces its name. */
public record ModuleId(int value) {
  /** The id of a peer that has none yet, and of events that come from a shim. */
  public static final ModuleId NONE = new ModuleId(0);

  @Override
  public String toString() {
    return Integer.toUnsignedString(value);
  }
}
