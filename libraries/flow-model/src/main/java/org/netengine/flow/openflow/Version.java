package org.netengine.flow.openflow;

import org.jspecify.annotations.Nullable;

/** The OpenFlow versions that the engine speaks, oldest first. */
public enum Version {
  OF_10(1, "1.0"),
  OF_13(4, "1.3"),
  OF_14(5, "1.4");

  private final int wire;
  private final String label;

  Version(int wire, String label) {
    this.wire = wire;
    this.label = label;
  }

  /** The version with this number in a message's first byte, or null if it is not spoken. */
  public static @Nullable Version ofWire(int wire) {
    return switch (wire) {
      case 1 -> OF_10;
      case 4 -> OF_13;
      case 5 -> OF_14;
      default -> null;
    };
  }

  public int wire() {
    return wire;
  }

  @Override
  public String toString() {
    return label;
  }
}
