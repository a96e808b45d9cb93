package org.netengine.netip;

/** Bytes that are no NetIDE message. */
public final class MalformedMessageException extends Exception {
  private static final long serialVersionUID = 1L;

  public MalformedMessageException(String cause) {
    super(cause);
  }
}
