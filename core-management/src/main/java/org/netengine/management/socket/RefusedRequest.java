package org.netengine.management.socket;

import java.util.Locale;

/** A request that gets an {@code error-result}. */
final class RefusedRequest extends Exception {
  private static final long serialVersionUID = 1L;

  /** What tools can tell apart. */
  enum Reason {
    MALFORMED_REQUEST,
    UNKNOWN_COMMAND,
    UNKNOWN_PID,
    UNKNOWN_KEY,
    READ_ONLY,

    INVALID_SPECIFICATION,
    INVALID_RULE,
    UNKNOWN_RULE,
    NO_CLUSTER,
    NOT_MIGRATED,
    INTERNAL_ERROR
  }

  private final Reason reason;

  RefusedRequest(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  String reason() {
    return reason.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
