package org.netengine.api.cluster;

/** A switch has not moved, for the reason in the message. */
public class MigrationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public MigrationException(String cause) {
    super(cause);
  }
}
