package org.netengine.flow.openflow;

import java.util.Arrays;

/** The errors that the engine answers with, and their type and code in each version. */
public enum ErrorCode {
  BAD_VERSION(1, 0),
  BAD_TYPE(1, 1),
  BAD_MULTIPART(1, 2),
  BAD_EXPERIMENTER(1, 3),
  NOT_PERMITTED(1, 5),
  BAD_LENGTH(1, 6),
  BUFFER_UNKNOWN(1, 8),
  IS_SLAVE(1, 10, 1, 5),
  BAD_PORT(1, 11, 2, 4),
  BAD_PACKET(1, 12, 1, 6),
  BAD_ACTION_TYPE(2, 0),
  BAD_ACTION_LENGTH(2, 1),
  BAD_ACTION_EXPERIMENTER(2, 2),
  BAD_OUT_PORT(2, 4),
  BAD_ARGUMENT(2, 5),
  TOO_MANY_ACTIONS(2, 7),
  BAD_OUT_GROUP(2, 9, 2, 0),
  BAD_SET_TYPE(2, 13, 2, 0),
  UNKNOWN_INSTRUCTION(3, 0, 3, 5),
  UNSUPPORTED_INSTRUCTION(3, 1, 3, 5),
  BAD_NEXT_TABLE(3, 2, 3, 5),
  BAD_INSTRUCTION_EXPERIMENTER(3, 5, 3, 5),
  BAD_MATCH_TYPE(4, 0, 3, 5),
  BAD_MATCH_LENGTH(4, 1, 1, 6),
  BAD_FIELD(4, 6, 3, 5),
  BAD_VALUE(4, 7, 3, 5),
  BAD_MASK(4, 8, 3, 5),
  BAD_PREREQUISITE(4, 9, 3, 5),
  DUPLICATE_FIELD(4, 10, 3, 5),
  TABLE_FULL(5, 1, 3, 0),
  BAD_TABLE(5, 2, 3, 5),
  OVERLAP(5, 3, 3, 1),
  RULE_NOT_PERMITTED(5, 4, 3, 2),
  BAD_FLOW_COMMAND(5, 6, 3, 4),
  BAD_FLOW_FLAGS(5, 7, 3, 5),
  GROUP_EXISTS(6, 0, 1, 1),
  INVALID_GROUP(6, 1, 1, 1),
  OUT_OF_GROUPS(6, 3, 1, 1),
  GROUP_LOOP(6, 7, 1, 1),
  UNKNOWN_GROUP(6, 8, 1, 1),
  CHAINED_GROUP(6, 9, 1, 1),
  BAD_GROUP_TYPE(6, 10, 1, 1),
  BAD_GROUP_COMMAND(6, 11, 1, 1),
  BAD_CONFIG_FLAGS(10, 0, 1, 5),
  STALE_ROLE(11, 0, 1, 1),
  BAD_ROLE(11, 2, 1, 1),
  METER_EXISTS(12, 1, 1, 1),
  INVALID_METER(12, 2, 1, 1),
  UNKNOWN_METER(12, 3, 1, 1),
  BAD_METER_COMMAND(12, 4, 1, 1),
  OUT_OF_METERS(12, 10, 1, 1),
  WATCH_UNSUPPORTED(6, 6, 1, 1),
  BAD_EMERGENCY_TIMEOUT(5, 5, 3, 3),
  /** OpenFlow 1.0 has no better error for this than "table full". */
  NO_EMERGENCY_TABLE(5, 1, 3, 0);

  /** How much of the failed request an error repeats. OpenFlow asks for at least this. */
  public static final int QUOTED_BYTES = 64;

  private final int typeAndCode13;
  private final int typeAndCode10;

  ErrorCode(int type, int code) {
    this(type, code, type, code);
  }

  ErrorCode(int type13, int code13, int type10, int code10) {
    typeAndCode13 = type13 << 16 | code13;
    typeAndCode10 = type10 << 16 | code10;
  }

  /** The error message for a request, in its version and under its XID. */
  public byte[] answering(byte[] request) {
    return error(typeAndCode(Header.version(request)), request);
  }

  /** As {@link #answering}, for a request that its module never sent and so has no copy of. */
  public byte[] quotingAllOf(byte[] request) {
    return error(typeAndCode(Header.version(request)), request, request.length);
  }

  int typeAndCode(Version version) {
    return version == Version.OF_10 ? typeAndCode10 : typeAndCode13;
  }

  static byte[] error(int typeAndCode, byte[] request) {
    return error(typeAndCode, request, Math.min(request.length, QUOTED_BYTES));
  }

  private static byte[] error(int typeAndCode, byte[] request, int quoted) {
    return Writer.message(Header.version(request), Kind.ERROR, Header.xid(request))
        .u32(typeAndCode)
        .bytes(Arrays.copyOf(request, quoted))
        .finish();
  }

  /** An exception that stands for this error. */
  public OpenFlowException because(String cause) {
    return new OpenFlowException(this, cause);
  }
}
