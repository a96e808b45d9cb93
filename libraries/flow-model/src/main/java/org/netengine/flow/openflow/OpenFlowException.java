package org.netengine.flow.openflow;

/** A message that a switch would refuse, or a value that an OpenFlow version cannot express. */
public final class OpenFlowException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;

  OpenFlowException(ErrorCode code, String cause) {
    // A peer can cause many of these, and where they were thrown tells nothing.
    super(cause, null, false, false);
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }
}
