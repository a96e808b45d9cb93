package org.netengine.launcher.engine;

/** A failure whose message tells the user all that they need. */
public final class LaunchException extends Exception {
  private static final long serialVersionUID = 1L;

  public LaunchException(String message) {
    super(message);
  }
}
