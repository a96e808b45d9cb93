package org.netengine.netip;

import org.jspecify.annotations.Nullable;

/** What a message's payload is. */
public enum MessageType {
  HELLO(1),
  ERROR(2),
  MGMT(3),
  MODULE_ANN(4),
  MODULE_ACK(5),
  HEARTBEAT(6),
  TOPOLOGY(7),
  FENCE(8),
  OPENFLOW(0x11),
  NETCONF(0x12),
  OPFLEX(0x13),
  OFCONFIG(0x14),
  OTHER(0xFF);

  private static final @Nullable MessageType[] BY_CODE = new MessageType[256];

  static {
    for (MessageType type : values()) {
      BY_CODE[type.code] = type;
    }
  }

  private final int code;

  MessageType(int code) {
    this.code = code;
  }

  /** The type with this wire code, or null if the protocol has none. */
  public static @Nullable MessageType ofCode(byte code) {
    return BY_CODE[code & 0xFF];
  }

  public int code() {
    return code;
  }
}
