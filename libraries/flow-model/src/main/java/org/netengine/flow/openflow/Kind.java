package org.netengine.flow.openflow;

import java.util.Arrays;

/** The type of an OpenFlow message, whatever number its version gives to it. */
public enum Kind {
  HELLO(0, 0),
  ERROR(1, 1),
  ECHO_REQUEST(2, 2),
  ECHO_REPLY(3, 3),
  EXPERIMENTER(4, 4),
  FEATURES_REQUEST(5, 5),
  FEATURES_REPLY(6, 6),
  GET_CONFIG_REQUEST(7, 7),
  GET_CONFIG_REPLY(8, 8),
  SET_CONFIG(9, 9),
  PACKET_IN(10, 10),
  FLOW_REMOVED(11, 11),
  PORT_STATUS(12, 12),
  PACKET_OUT(13, 13),
  FLOW_MOD(14, 14),
  GROUP_MOD(-1, 15),
  PORT_MOD(15, 16),
  TABLE_MOD(-1, 17),
  MULTIPART_REQUEST(16, 18),
  MULTIPART_REPLY(17, 19),
  BARRIER_REQUEST(18, 20),
  BARRIER_REPLY(19, 21),
  QUEUE_GET_CONFIG_REQUEST(20, 22),
  QUEUE_GET_CONFIG_REPLY(21, 23),
  ROLE_REQUEST(-1, 24),
  ROLE_REPLY(-1, 25),
  GET_ASYNC_REQUEST(-1, 26),
  GET_ASYNC_REPLY(-1, 27),
  SET_ASYNC(-1, 28),
  METER_MOD(-1, 29),
  ROLE_STATUS(-1, 30),
  TABLE_STATUS(-1, 31),
  REQUEST_FORWARD(-1, 32),
  BUNDLE_CONTROL(-1, 33),
  BUNDLE_ADD_MESSAGE(-1, 34),
  UNKNOWN(-1, -1);

  private static final Kind[] BY_CODE_10 = table(Version.OF_10);
  private static final Kind[] BY_CODE_13 = table(Version.OF_14);

  private final int code10;
  private final int code13;

  Kind(int code10, int code13) {
    this.code10 = code10;
    this.code13 = code13;
  }

  private static Kind[] table(Version version) {
    Kind[] table = new Kind[256];
    Arrays.fill(table, UNKNOWN);
    for (Kind kind : values()) {
      if (kind.code(version) >= 0) {
        table[kind.code(version)] = kind;
      }
    }
    return table;
  }

  /** The kind of a message that has at least a header. */
  public static Kind of(byte[] message) {
    return (message[0] == Version.OF_10.wire() ? BY_CODE_10 : BY_CODE_13)[message[1] & 0xFF];
  }

  /** The number in the header's type byte, or -1 if OpenFlow 1.0 has no such message. */
  public int code(Version version) {
    return version == Version.OF_10 ? code10 : code13;
  }
}
