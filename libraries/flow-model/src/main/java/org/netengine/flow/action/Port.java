package org.netengine.flow.action;

/** Port numbers, as OpenFlow 1.3 has them. Physical ports count from 1. */
public final class Port {
  public static final int IN_PORT = 0xFFFFFFF8;
  public static final int TABLE = 0xFFFFFFF9;
  public static final int NORMAL = 0xFFFFFFFA;
  public static final int FLOOD = 0xFFFFFFFB;
  public static final int ALL = 0xFFFFFFFC;
  public static final int CONTROLLER = 0xFFFFFFFD;
  public static final int LOCAL = 0xFFFFFFFE;

  /** No port in particular: a wildcard in a filter, and the port of a copy that has none yet. */
  public static final int ANY = 0xFFFFFFFF;

  private static final int HIGHEST_PHYSICAL = 0xFFFFFF00;

  private Port() {}

  public static boolean isPhysical(int port) {
    return port != 0 && Integer.compareUnsigned(port, HIGHEST_PHYSICAL) <= 0;
  }

  /** Whether this stands for every port but the one that the packet came in on. */
  public static boolean isFlood(int port) {
    return port == FLOOD || port == ALL;
  }

  public static String name(int port) {
    return switch (port) {
      case IN_PORT -> "in_port";
      case TABLE -> "table";
      case NORMAL -> "normal";
      case FLOOD -> "flood";
      case ALL -> "all";
      case CONTROLLER -> "controller";
      case LOCAL -> "local";
      case ANY -> "any";
      default -> Integer.toUnsignedString(port);
    };
  }
}
